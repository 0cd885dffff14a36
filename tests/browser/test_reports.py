"""Downloading West 14's report in a real browser."""

import openpyxl

from tests.reports.reading import pages


def test_a_report_comes_in_the_language_chosen(sign_in, tmp_path):
    page = sign_in("planner")
    [west_14] = page.request.get("/api/v1/inspections/?site=KEL&kind=periodic").json()["results"]
    page.goto(f"/inspections/{west_14['id']}/")

    def download(button):
        with page.expect_download() as started:
            page.get_by_role("button", name=button).click()
        started.value.save_as(path := tmp_path / started.value.suggested_filename)
        return path

    assert "emergency repair: 25." in pages(download("Report as PDF").read_bytes())[0]
    page.get_by_label("Language of the report").select_option(label="繁體中文")
    assert openpyxl.load_workbook(download("Report as Excel")).active["A1"].value == "檢測報告"
