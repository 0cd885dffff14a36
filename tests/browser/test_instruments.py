"""A survey of potentials, typed and pasted into the grid in a real browser."""

from playwright.sync_api import expect

PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def test_a_survey_is_entered_refused_and_put_right(sign_in):
    page = sign_in("inspector", viewport={"width": 800, "height": 1180}, has_touch=True)
    page.goto("/instruments/new/?q=SYN-P4")
    page.get_by_role("link", name="Corrosion potentials").click()
    page.wait_for_load_state()  # until the grid's script runs, Enter would submit the form
    page.get_by_label("Electrode").select_option(label="Seawater Ag/AgCl")
    cells = page.get_by_label("Potential (mV)")
    cells.first.click()
    page.keyboard.type("-900\n910\n")
    cells.last.evaluate(PASTE, "-920\t-700\r\n")  # one column more than the grid has
    page.get_by_label("Distance (m)", exact=True).last.fill("105")
    page.get_by_role("button", name="Save").click()

    expect(page.get_by_text("Is the minus sign missing?")).to_be_visible()
    page.locator("[aria-invalid]").fill("-910")
    page.get_by_role("button", name="Save").click()

    plot = page.get_by_role("img", name="Protected: 3 of 4.")
    for number in ("-900", "-910", "-920", "-700*", "105"):
        expect(plot.get_by_text(number, exact=True)).to_be_visible()
