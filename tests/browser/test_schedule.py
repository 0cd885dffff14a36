"""From the schedule to an acknowledged alert, in a real browser."""

from datetime import date, timedelta

from playwright.sync_api import expect

ASSET = "KEL-W27"


def click(page, name, role="link"):
    page.get_by_role(role, name=name, exact=True).first.click()
    page.wait_for_load_state()


def test_assign_inspect_alert_acknowledge(server, sign_in):
    manager = sign_in("manager")
    manager.clock.install(time=0)
    manager.clock.pause_at(86_400)  # or the banner's own check may come before it is looked for
    manager.goto(f"/schedule/?q={ASSET}&activity=routine")
    manager.get_by_label("Tick all on this page").check()
    click(manager, "Assign the ticked work", "button")
    manager.locator("[name=inspector]").select_option(label="inspector")
    today = date.fromisoformat(manager.locator("[name=counts_from]").input_value())
    manager.locator("[name=due_on]").fill(str(today + timedelta(7)))
    click(manager, "Save", "button")
    expect(manager.get_by_text("New assignments: 1.")).to_be_visible()

    inspector = sign_in("inspector", viewport={"width": 800, "height": 1180}, has_touch=True)
    inspector.goto("/schedule/mine/")
    inspector.get_by_role("row").filter(has_text=ASSET).get_by_role("button").click()
    inspector.wait_for_url("**/inspections/*/")
    inspector.locator("select[name=unit]").select_option(index=1)
    inspector.locator("select[name=component]").select_option("fender")
    inspector.locator("select[name=defect]").select_option("fallen")
    inspector.locator("[name=grade][value='4']").check()
    click(inspector, "Add the finding", "button")
    click(inspector, "Submit for approval", "button")
    expect(inspector.get_by_text("Not acknowledged")).to_be_visible()

    alert = manager.get_by_role("region", name="Alerts").get_by_role("link", name=ASSET)
    expect(alert).to_have_count(0)
    manager.clock.fast_forward("01:00")
    alert.click()
    manager.get_by_label("What is being done").fill("The berth is closed.")
    click(manager, "Acknowledge", "button")
    expect(manager.get_by_text("The alert is acknowledged.")).to_be_visible()
    expect(alert).to_have_count(0)
    manager.goto(f"/schedule/assignments/?q={ASSET}")
    expect(manager.get_by_role("row").filter(has_text=ASSET)).to_contain_text("Done")
