import pytest

from assets.models import Unit
from core.models import Change
from inspections.models import Defect, Finding, Inspection
from tests.helpers import FINDING_HEADER, attempt, exported, load, refusal, survey

OPTIONS = {"site": "KEL", "asset": "W1", "date": "2020-01-01", "inspection": "routine"}
SPALL, WORSE = "B01,beam,B1,spall,3,1m2", "B01,beam,B1,spall,4,2m2"


def statuses():
    return list(Inspection.objects.order_by("revision").values_list("status", flat=True))


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("B01,beam,B1,spall,5,1m2", "column grade: “5” is not a harbour grade"),
        ("B01,beam,B1,spall,,1m2", "column grade: This cell must not be blank"),
        ("B09,beam,B1,spall,3,1m2", "column unit: W1 has no unit “B09”"),
        (",beam,B1,spall,3,1m2", "column unit: This cell must not be blank"),
        (",,,spall,3,1m2", "column unit: This cell must not be blank"),
        ("B01,mast,,spall,3,1m2", "column component: “mast” is not one of"),
        ("B01,crest,,crack,3,1m", "column component: Unit B01 (Wharf) cannot have"),
        ("B01,beam,B1,sadness,3,1m2", "column defect: “sadness” is not one of"),
        ("B01,BM02,B1,spall,3,1m2", "column location: The member and the location disagree"),
        ("B01,beam,B1,spall,3,-1m2", "column quantity: A quantity cannot be negative"),
        ("B01,beam,B1,spall,3,4", "column quantity: Give the quantity its unit"),
        ("B01,beam,B1,spall,3,4kg", "column quantity: “4kg” is not in a unit"),
    ],
)
def test_a_bad_row_names_its_place_and_nothing_is_saved(wharf, row, expected):
    errors = refusal("findings", f"{FINDING_HEADER}\n{SPALL}\n{row}", name="s.csv", **OPTIONS)
    assert errors[0].startswith(f"s.csv, line 3, {expected}")
    assert not Inspection.objects.exists()


@pytest.mark.parametrize(
    ("options", "expected"),
    [({"date": "2199-01-01"}, "in the future"), ({"date": ""}, "instead (--date)")],
)
def test_a_bad_date_is_refused(wharf, options, expected):
    assert expected in refusal("findings", f"{FINDING_HEADER}\n{SPALL}", **OPTIONS | options)[0]


def test_dates_that_end_in_the_year_need_evidence_or_the_option(wharf):
    content = f"date,{FINDING_HEADER}\n03/04/2014,{SPALL}"
    options = OPTIONS | {"date": ""}
    assert "--date-order" in refusal("findings", content, **options)[0]
    load("findings", f"{content}\n25/04/2014,{SPALL}", **options)
    assert [row["date"] for row in exported("findings")] == ["2014-04-03", "2014-04-25"]


def test_a_quantity_of_zero_is_unknown(wharf):
    survey("2020-01-01", "routine", "B01,beam,B1,spall,3,0m2")
    assert exported("repairs")[0]["cost"] == ""


def test_an_unapproved_load_counts_only_once_approved(wharf):
    survey("2020-01-01", "routine", SPALL, approve=False)
    assert (statuses(), exported("repairs")) == (["submitted"], [])
    survey("2020-01-01", "routine", SPALL)
    assert (statuses(), len(exported("repairs"))) == (["approved"], 1)
    assert Change.objects.first().event == "approved_on_load"


def test_a_changed_file_needs_replace_and_makes_a_revision(wharf):
    survey("2020-01-01", "routine", SPALL)
    defect = Defect.objects.get()
    assert "--replace" in refusal("findings", f"{FINDING_HEADER}\n{WORSE}", **OPTIONS)[0]

    survey("2020-01-01", "routine", WORSE, replace=True, approve=False)
    assert (statuses(), exported("conditions")[0]["grade"]) == (["approved", "submitted"], "3")
    survey("2020-01-01", "routine", WORSE, replace=True)
    assert (statuses(), exported("conditions")[0]["grade"]) == (["superseded", "approved"], "4")
    assert [row["grade"] for row in exported("findings")] == ["4"]
    assert Finding.objects.count() == 2
    assert (Defect.objects.get().pk, Defect.objects.get().urgency) == (defect.pk, "emergency")


def test_a_defect_that_a_revision_drops_is_withdrawn(wharf):
    survey("2020-01-01", "routine", SPALL)
    survey("2020-01-01", "routine", replace=True)
    assert (Defect.objects.get().status, exported("repairs")) == ("withdrawn", [])


def test_an_id_is_kept_and_must_be_unique(wharf):
    content = f"id,{FINDING_HEADER}\nF-1,{SPALL}\n"
    assert "on lines 2, 3" in refusal("findings", f"{content}F-1,{WORSE}", **OPTIONS)[0]
    load("findings", content, **OPTIONS)
    assert exported("findings")[0]["id"] == "F-1"


def test_skipping_lines_of_a_periodic_inspection_is_recorded_with_it(wharf):
    rows = (SPALL, "B07,beam,B1,spall,5,")
    survey("2020-01-01", "periodic", *rows, skip_bad=True, create=True)
    assert "without lines 3: the components that they name will count as sound" in (
        Inspection.objects.get().load_warnings
    )
    assert not Unit.objects.filter(code="B07").exists()


@pytest.mark.parametrize(
    ("row", "options"), [(SPALL, {"approve": True}), ("B09,beam,,crack,2,", {"create": True})]
)
def test_an_inspector_can_neither_approve_nor_create_by_loading(wharf, inspector, row, options):
    report = attempt("findings", f"{FINDING_HEADER}\n{row}", actor=inspector, **OPTIONS | options)
    assert report.refused
    assert "Only a manager" in report.errors[0].cause


def test_a_quantity_of_the_wrong_measure_is_pointed_out(wharf):
    [warning] = survey("2020-01-01", "routine", "B01,beam,B1,crack,3,2m2").warnings
    assert (warning.line, warning.cause) == (
        2,
        "There is no length (m), so the repair cannot be priced.",
    )


def test_rows_under_an_unreadable_line_are_not_given_to_the_asset_before_it(site):
    lines = ("W1,B1,apron,,2", "W2,B1,apron,X=1,Y=2,3", ",B2,apron,,4", "W3,B1,apron,,2")
    content = "\n".join(["asset,unit,component,location,grade", *lines])
    load("findings", content, create=True, skip_bad=True, **OPTIONS | {"asset": ""})
    assert [(row["asset"], row["grade"]) for row in exported("findings")] == [
        ("W1", "2"),
        ("W3", "2"),
    ]
