from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from assets.models import Asset
from core.errors import Conflict
from core.models import Change
from inspections.models import Inspection
from inspections.services import workflow
from seismic.sizing import queries, services
from seismic.sizing.methods.usability import usability
from seismic.sizing.models import Movement
from tests.helpers import load


@pytest.fixture
def special(wharf, inspector):
    """Starts a special inspection of W1, here a gravity wall."""
    Asset.objects.update(structure_type="gravity")

    def start(day=1, kind="special", asset="W1"):
        draft = Inspection(asset=Asset.objects.get(code=asset), date=date(2024, 4, day), kind=kind)
        return workflow.save_draft(inspector, draft)

    return start


def measure(actor, inspection, depth=10, version=None, **moved):
    units = {unit.code: unit for unit in inspection.asset.units.all()}
    rows = [
        Movement(unit=units[code], movement_cm=cm, settlement_cm=0) for code, cm in moved.items()
    ]
    services.record_movements(actor, inspection, rows, depth, version)
    inspection.refresh_from_db()


def label(inspection):
    return queries.usability_of([inspection])[inspection.pk].label


@pytest.mark.parametrize(
    ("wall", "depth", "usable", "restricted"),
    [
        ("gravity", 7.6, 30, 100),
        ("gravity", 7.5, 20, 50),
        ("gravity", None, 20, 50),
        ("sheet_pile", 7.6, 30, 50),
        ("sheet_pile", 7.5, 20, 30),
    ],
)
def test_the_table(wall, depth, usable, restricted):
    found = [
        usability(wall, depth, cm) for cm in (usable, usable + 0.1, restricted, restricted + 0.1)
    ]
    assert found == ["usable", "restricted", "restricted", "not_usable"]


@pytest.mark.parametrize("wall", ["pier", "cellular", "cantilever_sheet_pile", ""])
def test_other_types_are_not_covered(wall):
    assert usability(wall, 10, 0) == "not_covered"


def test_a_wharf_is_usable_only_as_far_as_it_is_measured_and_covered(special, inspector):
    inspection = special()
    assert queries.usability_of([inspection]) == {}
    measure(inspector, inspection, B01=5)
    assert label(inspection) == "Usable as far as measured"
    measure(inspector, inspection, B01=5, B02=0)
    assert label(inspection) == "Usable"
    load("units", "site,asset,unit,structure_type\nKEL,W1,B02,pier")
    assert label(inspection) == "Not covered by the table"
    measure(inspector, inspection, B01=31, B02=0)
    assert label(inspection) == "Restricted use"


def test_the_form_the_panel_and_the_assets_page(special, wharf, inspector, manager, browse):
    inspection, unit = special(), f"unit-{wharf.units.get(code='B02').pk}"
    client, form = browse(inspector), f"/quick-checks/inspections/{inspection.pk}/movement/"
    assert form in client.get(inspection.get_absolute_url()).text
    refused = client.post(form, {f"{unit}-settlement_cm": "-60"}).text
    assert "whichever way it went" in refused
    assert 'value="-60"' in refused
    assert "Give the movement" in client.post(form, {f"{unit}-water_depth_m": "5"}).text
    for _click in range(2):
        shown = client.post(form, {f"{unit}-settlement_cm": "60", "seen_version": 0}, follow=True)
        assert "Not usable" in shown.text
    assert "stricter limits of shallow water are assumed" in shown.text
    assert Change.objects.filter(record__startswith="sizing.movement:").count() == 1
    page = browse(manager).get(wharf.get_absolute_url()).text
    assert all(text in page for text in ("Not usable", "allows more than", "Change the operating"))


def test_who_may_record_and_when(special, inspector, manager, user):
    with pytest.raises(ValidationError, match="special inspection of a wharf"):
        measure(inspector, special(kind="routine"), B01=5)
    inspection = special()
    with pytest.raises(PermissionDenied):
        measure(user("inspector", name="another"), inspection, B01=5)
    workflow.submit(inspector, inspection)
    as_the_manager_saw_it = Inspection.objects.get(pk=inspection.pk)
    measure(inspector, inspection, B01=5)
    with pytest.raises(Conflict):
        workflow.approve(manager, as_the_manager_saw_it)
    with pytest.raises(Conflict):
        measure(manager, inspection, version=0, B01=6)
    workflow.approve(manager, inspection)
    with pytest.raises(Conflict, match="Approved"):
        measure(manager, inspection, B01=6)


def test_a_revision_carries_the_movement_and_relaxes_it_only_once_approved(
    special, wharf, inspector, manager
):
    first = special()
    measure(inspector, first, B01=150, B02=0)
    workflow.approve(manager, workflow.submit(inspector, first))
    revision = workflow.revise(inspector, first)
    assert label(revision) == "Not usable"
    measure(inspector, revision, B01=15, B02=0)
    assert (label(first), label(revision)) == ("Not usable", "Usable")
    assert queries.standing_of(wharf)[0].label == "Not usable"
    workflow.approve(manager, workflow.submit(inspector, revision))
    assert queries.standing_of(wharf)[0].label == "Usable"


def test_a_later_inspection_speaks_once_approved_and_only_for_what_it_measured(
    special, wharf, inspector, manager
):
    first, second = special(1), special(2)
    measure(inspector, first, B01=150, B02=40)
    first_unit, second_unit = wharf.units.all()
    later = [
        Movement(unit=first_unit, movement_cm=0, settlement_cm=0),
        Movement(unit=second_unit, settlement_cm=0),
    ]
    services.record_movements(inspector, second, later, 10)
    assert queries.standing_of(wharf)[0].label == "Not usable"
    workflow.approve(manager, workflow.submit(inspector, second))
    result, source = queries.standing_of(wharf)
    assert (result.label, source) == ("Restricted use", first)


def test_a_deleted_draft_leaves_its_movement_in_the_log(special, wharf, inspector):
    draft = special()
    measure(inspector, draft, B01=150)
    workflow.discard(inspector, draft)
    assert queries.standing_of(wharf) is None
    line = Change.objects.get(event="deleted", record__startswith="sizing.movement:")
    assert line.before["movement_cm"] == 150


def test_many_inspections_take_two_queries(special, inspector, django_assert_num_queries):
    inspections = [special(day) for day in (1, 2, 3)]
    for inspection in inspections:
        measure(inspector, inspection, B01=5, B02=40)
    with django_assert_num_queries(2):
        assert [each.tag for each in queries.usability_of(inspections).values()] == ["one_year"] * 3


def test_the_api(special, inspector, api):
    client, route = api(inspector), f"/api/v1/wharf-movements/{special().pk}/"
    assert client.get(route).json()["result"] is None
    rows = [{"unit": "1", "movement_cm": 25}, {"unit": "B2", "movement_cm": 25, "water_depth_m": 6}]
    found = client.patch(route, {"water_depth_m": 9, "movements": rows, "version": 0}).json()
    assert [each["usability"] for each in found["result"]["units"]] == ["usable", "restricted"]
    assert client.patch(route, found).json() == found
    assert client.patch(route, {"movements": [], "version": 0}).status_code == 409
    for bad in ([rows[0], rows[0]], [{"unit": "B9", "movement_cm": 1}], [{"unit": "B1"}]):
        assert client.patch(route, {"movements": bad}).status_code == 400
    assert client.patch(route, {"movements": rows, "water_depth_m": -9}).status_code == 400
    assert client.patch(route, {"movements": []}).json()["result"] is None


def test_a_wharf_with_no_units_is_measured_as_a_whole(special, inspector, browse):
    load("assets", "site,code,kind,structure_type\nKEL,W2,wharf,sheet_pile")
    inspection = special(asset="W2")
    sent = {"water_depth_m": 9, "unit-all-movement_cm": 51}
    shown = browse(inspector).post(
        f"/quick-checks/inspections/{inspection.pk}/movement/", sent, follow=True
    )
    assert "The whole wharf" in shown.text
    assert label(inspection) == "Not usable"
