"""On a tablet, a planner's and a manager's lists show their last column without scrolling."""

from playwright.sync_api import expect

LISTS = ["/repairs/", "/budgets/", "/budgets/projects/", "/wharf-checks/", "/earthquakes/1/"]
HIDDEN = "(boxes) => Math.max(...boxes.map((box) => box.scrollWidth - box.clientWidth))"


def test_the_lists_fit_and_the_worst_level_is_red(sign_in):
    for locale in ("en-GB", "zh-TW"):
        page = sign_in("admin", locale, viewport={"width": 820, "height": 1180})
        hidden = {}
        for path in LISTS:
            page.goto(path)
            hidden[path] = page.locator(".scroll").evaluate_all(HIDDEN)
        assert hidden == dict.fromkeys(LISTS, 0)
    page.goto("/forecast/")
    red = page.evaluate("getComputedStyle(document.body).getPropertyValue('--danger')")
    expect(page.locator(".series-2").first).to_have_css("--series", red)
