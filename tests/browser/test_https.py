"""The manual's way to HTTPS, with the real proxy: the field app then opens with no server."""

import os
import re
import socket
import ssl
import subprocess
from base64 import b64encode
from contextlib import suppress

from playwright.sync_api import expect, sync_playwright

from tests.installation import ROOT
from tests.servers import wait_for

NAME = "caisson.lan"
# Only so that the test leaves this machine alone: no other ports, and no change to what it trusts.
CONTAINED = "{\n admin off\n skip_install_trust\n auto_https disable_redirects\n}\n"
KEY_HASH = (
    "openssl x509 -inform der -pubkey -noout | openssl pkey -pubin -outform der"
    " | openssl dgst -sha256 -binary"
)


def verified_certificate(port, root):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as plain:
        trusting = ssl.create_default_context(cafile=root)
        with trusting.wrap_socket(plain, server_hostname=NAME) as secure:
            return secure.getpeercert(binary_form=True)
    return None


def test_behind_caddy_the_app_signs_in_installs_and_opens_offline(installation, needs, tmp_path):
    caddy, browser = needs("caddy"), needs("chromium", "chromium-browser", "google-chrome")
    needs("openssl")
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    address = installation.env["CAISSON_PUBLIC_URL"] = f"https://{NAME}:{port}"
    installation.run("migrate")
    installation.python(
        "from core.models import User; User.objects.create_superuser('admin', password='secret')"
    )
    manual = re.search(r"```caddyfile\n(.*?)```", (ROOT / "docs/field.md").read_text(), re.S)[1]

    with installation.serving() as server, sync_playwright() as playwright:
        site = manual.replace(f"https://{NAME} {{", f"{address} {{\n bind 127.0.0.1")
        site = site.replace("127.0.0.1:8000", server.address.removeprefix("http://"))
        (tmp_path / "Caddyfile").write_text(CONTAINED + site)
        own_home = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path))
        proxy = subprocess.Popen([caddy, "run"], cwd=tmp_path, env=os.environ | own_home)
        try:
            root = tmp_path / "caddy/pki/authorities/local/root.crt"
            certificate = wait_for(lambda: verified_certificate(port, root), "the proxy")
            # In place of installing the root, which the certificate was just checked against.
            trusted = b64encode(subprocess.check_output(KEY_HASH, input=certificate, shell=True))
            flags = [
                *("--no-proxy-server", f"--host-resolver-rules=MAP {NAME} 127.0.0.1"),
                f"--ignore-certificate-errors-spki-list={trusted.decode()}",
            ]
            page = playwright.chromium.launch_persistent_context(
                tmp_path / "tablet", executable_path=browser, args=flags, locale="en-GB"
            ).pages[0]
            page.goto(f"{address}/field/")
            page.locator("[name=username]").fill("admin")
            page.locator("[name=password]").fill("secret")
            page.keyboard.press("Enter")
            expect(page.get_by_text("Download my assignments")).to_be_visible()
            page.wait_for_function("() => navigator.serviceWorker.controller")
        finally:
            proxy.terminate()
            proxy.wait()
        page.reload()
        expect(page.locator("#link")).to_contain_text("admin · No connection")
        expect(page.get_by_text("not HTTPS")).to_have_count(0)
