"""The lists that the dashboard opens, and their exports."""

from inspections.methods.periods import periods
from inspections.schedule.models import Assignment
from tests.helpers import exported, load, survey


def test_a_years_last_grade_stands_until_another_replaces_it():
    levels = [(2018, 4), (2018, 2), (2020, 2), (2021, 3), (2024, 2)]
    assert periods(levels) == [(2, 2018, 2020), (3, 2021, 2023), (2, 2024, 9999)]
    assert periods([]) == []


def test_conditions_can_be_chosen_by_the_grade_at_a_years_end(wharf):
    survey("2018-05-01", "routine", "B01,beam,B1,crack,2,1m")
    survey("2021-05-01", "routine", "B01,beam,B1,crack,4,1m")
    found = {
        (year, level)
        for year in ("2017", "2020", "2021")
        for level in ("2", "4", "none")
        if exported("conditions", year=year, level=level)
    }
    assert found == {("2017", "none"), ("2020", "2"), ("2021", "4")}


def test_inspections_export_as_they_are_listed(wharf):
    load("assets", "site,code,kind,spans\nKEL,BR,bridge,2")
    survey("2020-01-01", "routine", "S1,deck,,crack,2111,1m", asset="BR")
    survey("2020-02-01", "routine", "B01,fender,,fallen,4,", "B01,beam,B1,crack,2,", approve=False)
    [row] = exported("inspections", status="submitted")
    assert [row[name] for name in ("asset", "findings", "emergencies")] == ["W1", "2", "1"]
    assert [row["asset"] for row in exported("inspections", asset_kind="bridge")] == ["BR"]


def test_defects_export_as_they_are_listed(wharf, manager, browse):
    survey("2019-01-01", "periodic", "B01,beam,B3,crack,3,")
    survey("2020-01-01", "periodic", "B01,beam,B1,crack,2,1.5m", "B01,fender,,fallen,4,2個")
    rows = exported("defects")
    assert [(r["urgency"], r["length_m"]) for r in rows] == [("emergency", ""), ("routine", "1.5")]
    listed = browse(manager).get("/inspections/defects/").context["object_list"]
    assert [each.latest.component.full_code for each in listed] == [
        row["component_code"] for row in rows
    ]
    assert len(exported("defects", status="")) == 3


def test_assignments_export_as_they_are_listed(wharf, inspector, manager):
    for who, kind in ((inspector, "routine"), (manager, "periodic")):
        Assignment.objects.create(asset=wharf, kind=kind, inspector=who, due_on="2030-01-01")
    assert len(exported("assignments", manager)) == 2
    for own in ({"to_do": "1"}, {"mine": "true"}):
        assert [row["inspection"] for row in exported("assignments", manager, **own)] == [
            "periodic"
        ]
