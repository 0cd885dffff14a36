"""From ticks on the repair list to a completed work order, in a real browser."""

from django.utils import timezone
from playwright.sync_api import expect

from tests.helpers import photo


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()
    page.wait_for_load_state()


def test_order_price_photograph_and_complete(sign_in):
    page, repairs = sign_in("planner"), "/repairs/?site=SYN&asset=NBW"
    page.goto(repairs)
    page.get_by_label("Tick all on this page").check()
    press(page, "Order the ticked repairs")
    expect(page.get_by_role("heading", name="SYN-WO")).to_contain_text("Planned")

    page.get_by_role("row", name="Displacement").get_by_role("link", name="Edit").click()
    page.get_by_label("Quantity").fill("4")
    page.get_by_label("Own unit price").fill("1500")
    press(page, "Save")
    expect(page.get_by_role("row", name="Displacement")).to_contain_text("6,000")

    press(page, "Complete the work", "link")
    page.get_by_label("Completed on").fill(str(timezone.localdate()))
    page.get_by_role("button", name="Complete the work").dblclick()
    expect(page.get_by_role("heading", name="SYN-WO")).to_contain_text("Completed")

    press(page, "Add photos", "link")
    file = {"name": "after.jpg", "mimeType": "image/jpeg", "buffer": photo().read()}
    page.get_by_label("Photos").set_input_files(file)
    press(page, "Save")
    expect(page.get_by_role("img", name="after.jpg")).to_be_visible()
    page.goto(repairs)
    expect(page.get_by_text("Nothing matches these filters.")).to_be_visible()
