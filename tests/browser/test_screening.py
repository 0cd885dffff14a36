"""A manager completes a bridge's sheets and ranks it, against the demo and its worker."""

from playwright.sync_api import expect

from tests.browser.test_loop import click, upload


def test_complete_the_sheets_and_rank(server, sign_in):
    page = sign_in("manager")
    upload(page, "Assets", "code,kind,spans,foundation,liquefaction_index\nSCR1,bridge,3,deep,0")
    click(page, "Load", "button")
    expect(page.get_by_text("Loaded.")).to_be_visible()

    page.goto("/assets/?q=SCR1")
    click(page, "KEL-SCR1")
    click(page, "Open the sheets")
    click(page, "Complete the sheets")
    page.get_by_label("Depth exposed by scour").fill("18")
    page.get_by_label("Allowable scour depth").fill("2")
    click(page, "Save", "button")
    expect(page.get_by_role("row").filter(has_text="B302")).to_contain_text("360.00")

    page.goto("/screening/")
    click(page, "Run the screening", "button")
    first = page.locator("tbody tr").first
    expect(first).to_contain_text("KEL-SCR1")
    expect(first).to_contain_text("360.0–370.0")
