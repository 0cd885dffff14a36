"""A section typed into the form that draws it, with a real browser and worker."""

from playwright.sync_api import expect

from tests.browser.test_loop import click

# The computed example of a pier. The third pile needs a row to be added.
GEOMETRY = {"crown_m": "3", "seabed_m": "-7"}
REST = {"weight_kn": "1800", "diameter_m": "0.8", "thickness_mm": "12", "yield_mpa": "235"}
REST |= {"spt_n": "10", "protected_years": "200", "ss_ii": "0.6", "s1_ii": "0.35"}
PILES = (("10", "600", "15"), ("8", "600", "17"), ("6", "600", "19"))


def test_a_section_is_drawn_as_it_is_typed_and_then_checked_in_the_background(sign_in):
    page = sign_in("manager")
    page.goto("/wharf-checks/?q=P2")
    page.get_by_role("link", name="SYN-P2 模擬 2號碼頭").first.click()
    page.locator("section", has_text="Seismic check").get_by_role("link", name="B07").click()
    click(page, "Enter the section")

    def fill(values):
        for name, text in values.items():
            page.locator(f"[name={name}]").fill(text)

    preview = page.locator("#preview")
    expect(preview).to_contain_text("drawn as you type")
    fill(GEOMETRY)
    expect(preview.get_by_role("img", name="Cross-section")).to_contain_text("Seabed level -7.00")
    fill(REST)
    click(page, "Add a row", "button")
    for number, pile in enumerate(PILES):
        names = (f"pile-{number}-{name}" for name in ("free_length_m", "axial_kn", "embedment_m"))
        fill(dict(zip(names, pile, strict=True)))
    page.get_by_label("Site class").select_option("2")
    page.get_by_label("An engineer has ruled out liquefaction").check()
    expect(preview).to_contain_text("kt = 0.420")  # 756 kN over 1,800

    fill({"seabed_m": "7"})
    expect(preview).to_contain_text("Seabed level as built (m): This must be below")
    click(page, "Save", "button")
    expect(page.locator("form").get_by_text("Levels count upwards")).to_be_visible()
    expect(page.locator("[name=pile-2-embedment_m]")).to_have_value("19")
    fill(GEOMETRY)
    click(page, "Save", "button")
    expect(page.get_by_role("heading", name="Passes the checks made")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")

    page.goto("/wharf-checks/?q=P2&type=pier")
    expect(page.get_by_role("row", name="SYN-P2-B07")).to_contain_text("Passes the checks made")
