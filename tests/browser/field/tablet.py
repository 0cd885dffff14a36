"""A tablet: a Chromium whose profile outlives it, used as an inspector would use it."""

import re
from datetime import UTC, datetime, timedelta
from io import BytesIO
from random import Random

from PIL import Image
from playwright.sync_api import expect

from tests.servers import wait_for

PASSWORD = "a test's own"
LARGE = 9  # the seed of a photo of some megabytes
DEVICE = {"viewport": {"width": 800, "height": 1180}, "has_touch": True, "locale": "en-GB"}


def picture(seed):
    """Noise, so that it is large enough to be cut in two."""
    content = BytesIO()
    side = 3000 if seed == LARGE else 350
    Image.frombytes("RGB", (side, side), Random(seed).randbytes(3 * side**2)).save(content, "JPEG")
    return {"name": f"{seed}.jpg", "mimeType": "image/jpeg", "buffer": content.getvalue()}


class Tablet:
    def __init__(self, launch, address, network):
        self._launch, self.address, self.network = launch, address, network
        self.context, self.errors = None, []

    def switch_on(self, **device):
        self.context = self._launch(base_url=self.address, **DEVICE | device)
        self.page = self.context.pages[0]
        self.page.on("pageerror", lambda error: self.errors.append(error.stack))
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.page.goto("/field/")

    def switch_off(self):
        self.context.close()

    def sign_in(self, user):
        self.page.locator("[name=username]").fill(user.username)
        self.page.locator("[name=password]").fill(PASSWORD)
        self.page.keyboard.press("Enter")
        expect(self.page.locator("#link")).to_contain_text(user.username)

    def fetch(self, code="KEL-W1"):
        """Download an asset, and wait until the app can do without the server."""
        self.tap("Find a place")
        self.page.get_by_label("Code or name").fill(code)
        self.tap(re.compile(f"^{code}"))
        self.sees("New survey")
        self.page.wait_for_function("() => navigator.serviceWorker.controller")

    def start(self, kind="Routine patrol", day=None, code="KEL-W1", scope=None):
        self.tap("Home")
        self.tap(re.compile(f"^{code}.*Downloaded"))
        self.tap(kind)
        if scope:
            self.choose(scope)
        if day:
            self.page.get_by_label("Date").fill(day)
        self.tap("Start")
        self.sees("New finding")

    def record(self, component="Beam 1", grade="Moderate", photos=()):
        self.tap(component)
        self.choose("Spall")
        self.choose(re.compile(grade))
        for seed in photos:
            self.add_photo(seed)
            expect(self.page.get_by_alt_text(f"{seed}.jpg")).to_be_visible()
        self.tap("Done")

    def add_photo(self, seed):
        self.page.get_by_label("Take a photo").set_input_files(picture(seed))

    def finish(self):
        self.tap("Finish")
        self.tap("Finish and send")
        self.sees("My surveys")

    def reconnect(self):
        self.network.up = True
        self.tap("Send now")

    def tap(self, name):
        self._control(name).tap()

    def choose(self, name):
        """Tap, and wait for the redrawing, which would take the next button from under a finger."""
        self.tap(name)
        expect(self._control(name)).to_have_attribute("aria-pressed", "true")

    def saved(self):
        """The bar is redrawn by a timer, and until then speaks of the change before."""
        self.page.evaluate("new Promise((done) => setTimeout(done))")
        expect(self.page.locator("#link")).to_contain_text("Saved on this tablet")

    def stop_the_clock(self):
        self.page.clock.pause_at(datetime.now(UTC) + timedelta(minutes=10))  # it only goes forward

    def _control(self, name):
        exact = {"exact": True} if isinstance(name, str) else {}
        roles = [self.page.get_by_role(role, name=name, **exact) for role in ("button", "link")]
        return roles[0].or_(roles[1]).first

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def shows(self, unsent):
        expect(self.page.locator("#unsent")).to_have_text(unsent)
        expect(self.page.locator("#link")).not_to_contain_text("Sending")

    def went_offline(self):
        """Wait until a fault of the network has struck, and the app has noticed."""
        wait_for(lambda: not self.network.up, "the fault")
        expect(self.page.locator("#link")).to_contain_text("No connection")
