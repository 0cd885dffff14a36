"""What a report says. The workbook is read where a figure must be exact."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assets import unit_templates
from core import parameters, uploads
from core.access import OPERATOR
from core.models import Site, User
from demo import keelung
from inspections.models import Defect, Inspection
from inspections.reports.content import report
from inspections.services import conditions, findings, photos, repairs, workflow
from tests.helpers import load, photo, survey
from tests.reports.reading import pages, pdf_text, said, sheets, under, written

SPALL = "B01,apron,,spall,4,2m2"


def latest():
    return Inspection.objects.latest("pk")


def draft(inspector, asset, *rows, kind="routine", **facts):
    """Each row is (unit, component, grade, other facts)."""
    listed = [{"unit": u, "component": c, "grade": g, **more} for u, c, g, more in rows]
    inspection = Inspection(asset=asset, date=date(2021, 5, 6), kind=kind, **facts)
    findings.start_inspection(inspector, inspection, listed)
    return latest()


@pytest.fixture
def bridge(site):
    load("assets", "site,code,kind,spans\nKEL,BR,bridge,3")
    return site.assets.get(code="BR")


def test_west_14_has_the_totals_of_its_survey(db):
    keelung.install(Site.objects.create(**keelung.SITE))
    west_14 = Inspection.objects.get(kind="periodic")

    book = sheets(west_14)
    assert ["Spall", 198, 144.857, "—", "—", 0] in book["Summary"]
    assert ["Crack", 61, "—", 59.292, "—", 0] in book["Summary"]
    assert ["Shift between courses", 2, "—", "—", "—", 2] in book["Summary"]
    assert [4, "Severe", 25, 0, 0, 0, 25] in book["Summary"]
    assert [row[0] for row in under(book["Findings"], "No.")[:-1]] == list(range(1, 262))

    english = pages(written(west_14, "pdf"))
    assert "Findings that call for emergency repair: 25." in english[0]
    for number, page in enumerate(english, 1):
        assert f"Page {number} of {len(english)}" in page
        assert ("Routine upkeep 0." in page) <= ("No. Unit Component" in page)
        assert "not approved" not in page
    for words in ("144.857", "59.292", "Institute of Transportation", "This is a past record"):
        assert words in " ".join(english)
    assert "民國" not in " ".join(english)
    chinese = pdf_text(west_14, "zh-hant").replace(" ", "")
    for words in ("2014-10-17（民國103年）", "共25筆檢測紀錄須緊急維修", "剝落198144.857", "第1頁"):
        assert words in chinese
    assert "Emergency" not in chinese


def test_the_harbour_index_can_be_worked_out_from_its_report(wharf):
    survey("2020-01-01", "periodic", SPALL)
    book = sheets(latest())
    weights = {row[0]: row[2] for row in under(book["Condition of the asset"], "Code") if row[4:]}
    weights = {code: weight for code, weight in weights.items() if len(code) == 2}
    # The apron of B01 scores 0 and all else 100. The units are 10 m and 30 m long.
    b01 = 100 * (1 - weights["AP"] / sum(weights.values()))
    first, second = under(book["Condition of the asset"], "Unit")[:2]
    assert first[:4] == ["B01", 10, 4, pytest.approx(b01)]
    assert second[:4] == ["B02", 30, 1, 100]
    tiles = under(book["Summary"], "Grade of the asset")[0]
    assert tiles == [4, pytest.approx((10 * b01 + 30 * 100) / 40), 1, 1]


def test_a_bridge_shows_ci_pi_and_its_worst_finding(bridge, inspector):
    inspection = draft(
        inspector,
        bridge,
        ("S1", "girder", "1___", {}),
        ("S2", "girder", "1___", {}),
        ("S3", "girder", "3344", {"defect": "crack", "extent_pct": 8}),
        ("S1", "deck", "2122", {"defect": "spall"}),
        ("ALL", "waterway", "0___", {}),
    )
    book, text = sheets(inspection), pdf_text(inspection)
    ci, pi = (8 * 81.25 + 7 * 93.75) / 15, (8 * 43.75 + 7 * 93.75) / 15
    tiles = under(book["Summary"], "Worst open finding")[0]
    assert tiles[:3] == [3344, pytest.approx(ci), pytest.approx(pi)]
    assert "Main girder 8 3 3 3344 81.3 43.8" in text  # halves go up
    assert "Weighted mean 87.1 67.1" in text
    assert "The worst open finding is in S3" in text
    assert "See finding 5." in text
    assert "CI and PI rest on the listed items alone." in text
    assert "Extent (per cent) 8 · The measurements suggest E1" in text


def test_each_zero_is_explained_and_an_unjudged_urgency_stands_out(bridge, inspector):
    inspection = draft(
        inspector,
        bridge,
        ("P2", "pier_foundation", "_0__", {}),
        ("P1", "bearing", "3200", {"defect": "corrosion"}),
        ("ALL", "waterway", "0___", {}),
    )
    book = sheets(inspection)
    absent, unjudged, _title, _headings, unseen, _note = under(book["Findings"], "No.")
    assert absent[3:] == ["No such item", 0]
    assert (unseen[0], unseen[1].split()[0], unseen[2]) == ("P2", "PD01", 1)
    assert unjudged[4:9] == [3, 2, 0, 0, "For an engineer to judge"]
    assert "R counts as 4" in unjudged[9]
    assert ["Findings whose urgency an engineer must still judge: 1."] in book["Summary"]
    assert ["Components that could not be seen", 1, "P2-PD01"] in book["Warnings"]


def test_the_a_to_d_scheme_gives_its_responses(wharf):
    rows = ("B01,apron,,spall,A2,1m2", "B02,apron,,spall,AA,1m2", "B02,apron,,crack,A2,1m")
    survey("2020-01-01", "periodic", *rows, scheme="ad")
    text = pdf_text(latest())
    assert "Response: Restore all of it at once." in text
    assert "repair it in full at a suitable time. 1, 3" in text
    assert "Index" not in text


def test_the_japanese_scheme_gives_its_items(wharf):
    survey("2020-01-01", "periodic", "B01,apron,,spall,a,1m2", scheme="mlit")
    book = sheets(latest())
    # Class II, with a in one unit of two: 50 per cent makes it A. It is no emergency.
    assert ["Apron", "II", 1, 0, 0, 1, "A"] in book["Condition of the asset"]
    assert under(book["Summary"], "Grade of the asset")[0] == ["A", 1]
    assert "Within 1 year" in under(book["Findings"], "No.")[0]
    assert "Apron II 1 0 0 1 A" in pdf_text(latest())


@pytest.mark.parametrize(
    ("scheme", "grade", "settings"),
    [
        ("harbour", "3", {"score_3": 10, "urgency_3": "emergency"}),
        ("deru", "3232", {"exponent": 3, "lower_band": 80, "upper_band": 90}),
        ("ad", "A2", {"urgency_A2": "emergency"}),
        ("mlit", "a", {"class_apron": "I", "a_for_A_pct": 90}),
    ],
)
def test_an_approved_report_stays_as_it_was(wharf, scheme, grade, settings):
    survey("2020-01-01", "periodic", f"B01,apron,,spall,{grade},2m2", scheme=scheme)
    approved = latest()
    before = sheets(approved)

    def assert_unchanged():
        conditions.refresh_all()
        assert sheets(approved) == before

    parameters.save(OPERATOR, parameters.groups["weights-harbour"], {"apron": 50})
    parameters.save(OPERATOR, parameters.groups[f"scheme-{scheme}"], settings)
    template = unit_templates.GROUPS["wharf", "pier"]
    parameters.save(OPERATOR, template, {"beam": template.values()["beam"] + 5})
    assert_unchanged()
    repairs.record(OPERATOR, list(Defect.objects.all()), date(2020, 6, 1), "WO-1")
    assert_unchanged()
    for day in ("2019-01-01", "2021-01-01"):
        survey(day, "routine", f"B02,fender,,cracked,{grade},1個", scheme=scheme)
    assert_unchanged()
    workflow.revise(OPERATOR, approved)
    assert_unchanged()


def test_a_grade_from_an_earlier_inspection_is_called_so(wharf):
    survey("2020-01-01", "periodic", SPALL)
    assert "Earlier inspections left" not in said(sheets(latest())["Summary"])
    survey("2021-01-01", "routine", "B02,apron,,crack,2,1m")
    summary = sheets(latest())["Summary"]
    assert under(summary, "Grade of the asset")[0][0] == 4
    assert "worse than any found now: B01 (4)." in said(summary)
    assert ["Totals", 0, 0, 0, 1, 1] in summary


def test_an_inspection_with_no_findings_has_no_index_made_up(wharf, inspector):
    text = pdf_text(draft(inspector, wharf))
    assert "No findings are recorded." in text
    assert "Index (provisional) —" in text
    assert "No photos are attached." in text


def test_approvals_list_every_step_with_its_comment(wharf, inspector, manager):
    inspection = draft(inspector, wharf, ("B01", "apron", "4", {"defect": "spall"}))
    for _twice in range(2):
        workflow.submit(inspector, inspection)
        workflow.send_back(manager, inspection, "Measure it.")
    assert "Name manager" not in pdf_text(inspection)
    workflow.submit(inspector, inspection)
    workflow.approve(manager, inspection)
    User.objects.filter(pk=manager.pk).update(username="manager")

    book = sheets(inspection)
    steps = [
        (step, by, *comment) for step, by, _at, *comment in under(book["Approvals"], "Step")[:7]
    ]
    submitted, returned = ("Submitted", "inspector-KEL"), ("Returned", "manager", "Measure it.")
    assert steps == [
        ("Recording started", "inspector-KEL"),
        *(submitted, returned) * 2,
        submitted,
        ("Approved", "manager"),
    ]
    assert ["Severe findings with no photo", 1, "B01-AP01"] in book["Warnings"]
    assert "Name manager" in pdf_text(inspection)


def test_whoever_loaded_a_past_record_is_not_put_down_to_sign_it(wharf, manager):
    survey("2020-01-01", "periodic", SPALL, actor=manager)
    rows = sheets(latest())["Approvals"]
    assert under(rows, "Step")[0][:2] == ["Approved as a past record", "manager-KEL"]
    assert under(rows, "Inspected by")[0] == ["Name"] * 3


def test_what_is_not_a_final_true_record_is_marked_on_every_page(wharf, inspector, manager):
    def marks(inspection):
        every_page = pages(written(inspection, "pdf"))
        assert len(every_page) > 1
        known = ("Draft, not", "Submitted, not", "Returned, not", "Superseded rev", "Synthetic")
        found = {mark for mark in known if all(mark in page for page in every_page)}
        assert found == {mark for mark in known if any(mark in page for page in every_page)}
        for rows in sheets(inspection).values():
            assert found == {mark for mark in known if mark in said(rows[:3])}
        return found

    first = draft(inspector, wharf, kind="periodic")
    assert marks(first) == {"Draft, not"}
    assert marks(workflow.submit(inspector, first)) == {"Submitted, not"}
    assert marks(workflow.send_back(manager, first, "Again.")) == {"Returned, not"}
    assert marks(workflow.approve(manager, workflow.submit(inspector, first))) == set()
    workflow.approve(manager, workflow.submit(inspector, workflow.revise(inspector, first)))
    Site.objects.update(synthetic=True)
    assert marks(first) == {"Superseded rev", "Synthetic"}


def test_photos_are_numbered_in_the_order_of_their_findings(wharf, inspector):
    rows = [(unit, "apron", "3", {"defect": "spall"}) for unit in ("B02", "B01")]
    inspection = draft(inspector, wharf, *rows)
    second, first = inspection.findings.all()
    for finding, colours in ((second, "red green blue"), (first, "white"), (None, "black")):
        files = [uploads.receive(photo(f"{name}.jpg", name)) for name in colours.split()]
        photos.add(inspector, inspection, files, finding, "From the boat" if not finding else "")
    assert [row[-1] for row in under(sheets(inspection)["Findings"], "No.")[:2]] == ["2", "3–5"]
    text = pdf_text(inspection)
    assert "Photo 1 · General view From the boat" in text
    assert "Photo 2 · Finding 1 · B01-AP01 Apron · Spall 3 white.jpg" in text
    assert "Photo 5 · Finding 2 · B02-AP01 Apron · Spall 3 blue.jpg" in text


def test_queries_do_not_grow_with_the_findings(wharf):
    def queries(day, count):
        survey(day, "routine", *[SPALL] * count)
        inspection = latest()
        with CaptureQueriesContext(connection) as made:
            report(inspection, "en")
        return len(made)

    assert queries("2020-01-01", 1) == queries("2021-01-01", 30)


def test_what_was_not_seen_is_counted_apart_and_condensed(wharf, inspector):
    unseen = [(u, c, "unseen", {}) for u in ("B01", "B02") for c in ("apron", "fender")]
    crack = ("B02", "beam", "3", {"defect": "crack"})
    inspection = draft(inspector, wharf, *unseen, crack, ("B01", "slab", "1", {}))
    book = sheets(inspection)
    [heading] = [row for row in book["Summary"] if row[:2] == ["Grade", "Meaning"]]
    [total, *_others] = [row for row in book["Summary"] if row[0] == "Totals"]
    assert [*zip(heading[-3:], total[-3:], strict=True)] == [
        *(("No repair", 1), ("Not seen", 4), ("Findings", 6))
    ]
    assert [row[0] for row in under(book["Findings"], "No.")[:3]] == [1, 2, "Not seen, by unit"]
    [[units, components, count]] = under(book["Findings"], "Unit")[:-1]
    assert (units, components.count(","), count) == ("B01, B02", 1, 4)
    assert "B01, B02" in pdf_text(inspection)


def test_only_a_loaded_inspection_carries_the_sites_credit(wharf, inspector):
    Site.objects.update(credit="From the study")
    survey("2020-01-01", "routine", SPALL)
    assert "From the study" in said(sheets(latest())["Scale and sources"])
    assert "From the study" not in said(sheets(draft(inspector, wharf))["Scale and sources"])
