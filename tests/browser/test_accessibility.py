"""axe-core finds nothing on the demo's pages. tests/browser/field has the field app's check."""

from tests.browser.audit import crawl, violations

IN_CHINESE = ["/", "/assets/", "/inspections/", "/repairs/", "/scenarios/", "/accounts/"]


def test_one_page_of_every_kind(sign_in):
    page = sign_in("admin", viewport={"width": 960, "height": 900})
    found = {route: violations(page) for route in crawl(page)}
    assert len(found) > 120
    for role in ("inspector", "manager", "planner"):  # each has a dashboard of their own
        found[role] = violations(sign_in(role))

    tablet = sign_in("manager", "zh-TW", viewport={"width": 768, "height": 1024}, has_touch=True)
    for path in IN_CHINESE:
        tablet.goto(path)
        found[path] = violations(tablet)
    tablet.get_by_role("button", name="登出").click()
    tablet.get_by_label("密碼").fill("wrong")
    tablet.locator("[name=username]").fill("manager")
    tablet.keyboard.press("Enter")
    tablet.get_by_role("alert").wait_for()
    found["sign-in"] = violations(tablet)
    faults = [fault for each in found.values() for fault in each]
    assert not faults, "\n".join(faults)

    tablet.locator("label").first.evaluate("(label) => label.remove()")
    assert violations(tablet), "the check cannot fail"
