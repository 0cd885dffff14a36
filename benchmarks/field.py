"""Times the field app on a bridge of over 2,000 components, with the CPU slowed four times, and the
server's handling of a survey of 500 findings.

python -m benchmarks.field        It needs the development tools, and Chromium on the path.
"""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from datetime import date, timedelta
from typing import Any
from uuid import uuid4

from benchmarks import server, timing
from benchmarks.installation import installation

SPANS, FINDINGS, SLOWDOWN, RUNS = 225, 500, 4, 7
PASSWORD = "benchmark"

# From the tap until the frame after the one that shows its result, which is stored by then.
TAP = """async ([selector, text]) => {
    const main = document.querySelector("main");
    const target = [...main.querySelectorAll(selector)].find((e) => e.textContent.startsWith(text));
    const start = performance.now();
    const changed = new Promise((done) =>
        new MutationObserver(done).observe(main, { childList: true, subtree: true }));
    target.click();
    await changed;
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""
# From the start of the navigation until the survey is painted.
WATCH = """new MutationObserver((_changes, observer) => {
    if (!document.querySelector(".strip .current")) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => { window.openedAfter = performance.now(); }));
}).observe(document, { childList: true, subtree: true })"""


def main() -> None:
    with installation():
        timing.set_up_django()
        token, components = _install()
        print(f"A bridge of {components:,} components and {FINDINGS} open defects\n")
        print("| What | Median | Slowest |\n|---|---|---|")
        with server.running() as (address, process):
            _report(f"Sync {FINDINGS} findings", [_sync(address, token, n) for n in range(RUNS)])
            _in_the_browser(address, process)


def _report(what: str, milliseconds: list[float]) -> None:
    print(f"| {what} | {statistics.median(milliseconds):.0f} ms | {max(milliseconds):.0f} ms |")


def _findings() -> list[dict[str, Any]]:
    items = ("girder", "cross_beam", "deck")
    return [
        {"unit": f"S{n % SPANS + 1}", "component": items[n // SPANS], "defect": "crack"}
        | {"grade": "2221", "length_m": 1.5}
        for n in range(FINDINGS)
    ]


def _install() -> tuple[str, int]:
    from assets.models import Asset
    from core.access import OPERATOR
    from core.models import User
    from core.services import issue_token
    from demo.loading import load_rows
    from inspections.queries import places_of

    bridges = [{"code": f"B{n}", "kind": "bridge", "spans": SPANS} for n in range(RUNS + 1)]
    load_rows("assets", bridges, site="ROAD")
    past = {"date": "2020-01-01", "inspection": "periodic", "approve": True}
    load_rows("findings", _findings(), site="ROAD", asset="B0", **past)
    user = User.objects.create_superuser("benchmark", password=PASSWORD)
    units = places_of(Asset.objects.get(code="B0"))
    return issue_token(OPERATOR, user, "benchmark"), sum(
        sum(u.member_counts().values()) for u in units
    )


def _sync(address: str, token: str, n: int) -> float:
    """Each on a bridge of its own, so that its units and components have to be stored too."""
    from assets.codes import bridge_unit_codes
    from assets.models import Asset

    survey = {
        "id": str(uuid4()),
        "edition": 1,
        "finished": True,
        "asset_id": Asset.objects.get(code=f"B{n + 1}").pk,
        "date": str(date(2022, 1, 1) + timedelta(n)),
        "kind": "periodic",
        "scheme": "deru",
        "units_seen": ["ALL", *bridge_unit_codes(SPANS)],
        "findings": [each | {"id": str(uuid4())} for each in _findings()],
    }
    return server.sync(address, token, survey)


def _in_the_browser(address: str, process: subprocess.Popen) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as profile:
        context = playwright.chromium.launch_persistent_context(
            profile,
            executable_path=os.environ.get("CAISSON_BROWSER") or shutil.which("chromium"),
            viewport={"width": 800, "height": 1180},
            locale="en-GB",
        )
        page = context.pages[0]
        _begin_survey(page, address)
        process.terminate()
        process.wait()
        context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})

        page.add_init_script(WATCH)
        openings = []
        for _run in range(RUNS):
            page.reload()
            openings.append(page.wait_for_function("() => window.openedAfter").json_value())
        _report("Open the survey, offline", openings)

        taps: dict[str, list[float]] = {}
        for n in range(RUNS):
            for what, selector, text in (
                ("a unit", ".strip button", f"P{10 * n + 5}"),
                ("a component", "button", "Pier and cap"),
                ("a defect", "button", "Crack"),
                ("a grade", "button", "D3 E2"),
                ("Done", "a", "Done"),
                ("confirm the unit", "button", "Done:"),
            ):
                time.sleep(0.6)
                taps.setdefault(what, []).append(page.evaluate(TAP, [selector, text]))
        for what, milliseconds in taps.items():
            _report(f"Tap: {what}", milliseconds)
        context.close()


def _begin_survey(page: Any, address: str) -> None:
    """A periodic survey that already holds a finding for each known defect."""
    page.goto(f"{address}/field/")
    page.fill("[name=username]", "benchmark")
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_text("Download my assignments").wait_for()
    page.goto(f"{address}/field/#/asset/1")
    page.get_by_role("button", name="Periodic inspection").click()
    page.get_by_role("button", name="Start").click()
    page.locator(".strip").wait_for()
    page.wait_for_function("() => navigator.serviceWorker.controller")
    page.evaluate("""async () => {
        const [{ edit, state }, { answer }, { get }] = await Promise.all(
            ["state", "survey", "database"].map((name) => import(`/static/field/${name}.js`)));
        const [id] = state.surveys.keys();
        const { defects } = await get("snapshots", id);
        const same = (survey, defect) => answer(survey, defect, "same", crypto.randomUUID());
        await edit(id, "all", (survey) => defects.forEach((defect) => same(survey, defect)));
    }""")


if __name__ == "__main__":
    main()
