"""From caps to an approved plan and its work orders, in a real browser."""

from playwright.sync_api import expect


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()
    page.wait_for_load_state()


def test_plan_pin_save_approve_and_order(sign_in):
    page = sign_in("planner")
    page.goto("/budgets/projects/new/")
    page.get_by_label("Site").select_option(label="SYN 模擬港 Synthetic port")
    typed = {"Asset": "P1", "Title": "Signage", "Cost": "100萬元", "Benefit": "0"}
    for label, text in typed.items():
        page.get_by_label(label).fill(text)
    press(page, "Save")

    page.goto("/budgets/new/")
    page.get_by_label("Each year's cap").fill("5,000,000")
    for site in ("KEL", "FWY"):
        page.get_by_label(site).uncheck()
    page.get_by_role("button", name="Solve").dblclick()
    expect(page.get_by_role("img", name="Cash flow")).to_be_visible()

    press(page, "Unfunded", "link")
    page.get_by_label("Signage").check()
    press(page, "Pin to a year")
    press(page, "Solve again")
    expect(page.get_by_role("button", name="Save the plan")).to_be_visible()
    press(page, "Funded", "link")
    expect(page.get_by_role("row", name="Signage")).to_contain_text("Pinned")
    press(page, "Save the plan")

    manager = sign_in("manager")
    manager.on("dialog", lambda dialog: dialog.accept())
    manager.goto(page.url)
    press(manager, "Approve")
    press(manager, "Work orders", "link")
    press(manager, "Make work orders")
    expect(manager.get_by_role("row", name="Signage")).to_contain_text("1,030,000")
