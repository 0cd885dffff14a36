"""Warnings before approval, photos, and repairs."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from core import uploads
from inspections import results
from inspections.models import Defect, Inspection, Photo
from inspections.services import findings, photos, repairs, workflow
from tests.helpers import exported, load, photo, survey

SPALL = {"unit": "B01", "component": "beam", "member": 1, "defect": "spall", "grade": "4"}


def draft(who, asset, day, *listed, kind="routine"):
    return findings.start_inspection(who, Inspection(asset=asset, date=day, kind=kind), listed)


def warnings():
    return results.result_of(Inspection.objects.latest("pk")).warnings


def add_photo(who, inspection, colour="grey"):
    file = uploads.receive(photo(colour=colour))
    return photos.add(who, inspection, [file], inspection.findings.first())


def test_a_full_inspection_of_a_sound_wharf_has_no_warnings(wharf):
    survey("2020-01-01", "periodic", "B01,beam,B1,crack,2,", approve=False)
    assert warnings() == {}


def test_components_not_covered(wharf, manager, browse):
    load("units", "site,asset,unit,structure_type\nKEL,W1,B03,other")
    survey("2020-01-01", "periodic", "B02,slab,S4,,unseen,", scope="above_water", approve=False)
    assert warnings() == {
        "unseen": ["B02-SL04"],
        "out_of_scope": ["pile", "revetment"],
        "unknown_type": ["B03"],
    }
    assert (
        "Pile, Retaining" in browse(manager).get(Inspection.objects.get().get_absolute_url()).text
    )


def test_a_periodic_inspection_of_an_asset_with_no_units(site):
    load("assets", "site,code,kind\nKEL,W1,wharf")
    survey("2020-01-01", "periodic", approve=False)
    assert warnings() == {"no_units": []}


def test_a_severe_finding_with_no_photo(wharf, inspector, manager, api):
    inspection = draft(inspector, wharf, "2020-01-01", SPALL, SPALL | {"grade": "3"})
    workflow.submit(inspector, inspection)
    [warning] = api(manager).get(f"/api/v1/inspections/{inspection.pk}/result/").json()["warnings"]
    assert (warning["code"], warning["places"]) == ("no_photo", ["B01-BM01"])
    add_photo(inspector, inspection)
    assert warnings() == {}


def test_a_grade_that_improved_with_no_repair(wharf):
    survey(
        "2015-01-01",
        "periodic",
        "B01,beam,B1,spall,3,",
        "B01,beam,B2,crack,3,",
        "B02,apron,,crack,2,",
    )
    survey("2020-01-01", "periodic", "B01,beam,B1,spall,2,", "B02,apron,,crack,3,", approve=False)
    assert sorted(warnings()["improved"]) == ["B01-BM01 spall 3 → 2", "B01-BM02 crack 3 → 1"]


def test_no_warning_where_a_repair_explains_it(wharf, manager):
    survey("2015-01-01", "periodic", "B01,beam,B1,spall,3,")
    repairs.record(manager, [Defect.objects.get()], date(2016, 1, 1), "WO-1")
    survey("2020-01-01", "periodic", approve=False)
    assert warnings() == {}


def test_past_records_are_warned_about_and_loaded(wharf):
    report = survey("2015-01-01", "routine", "B01,beam,B1,spall,4,1m2")
    assert [
        str(each).rpartition(": ")[2] for each in report.warnings if "no photo" in str(each)
    ] == ["1"]
    assert Inspection.objects.get().status == "approved"


def test_a_repair_closes_its_defect_and_can_be_taken_back(wharf, manager):
    survey("2015-01-01", "periodic", "B01,beam,B1,spall,4,")
    defect = Defect.objects.get()
    done = repairs.record(manager, [defect], date(2015, 1, 1), "WO-1")
    assert (Defect.objects.get().status, exported("conditions")[0]["index"]) == ("repaired", "100")
    assert Inspection.objects.get().result.grade == "4"
    repairs.withdraw(manager, done)
    assert (Defect.objects.get(pk=defect.pk).status, len(exported("repairs"))) == ("open", 1)


def test_what_is_seen_after_a_repair_is_a_new_defect(wharf, manager):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,3,")
    survey("2017-01-01", "routine", "B01,beam,B1,spall,3,")
    repairs.record(manager, [Defect.objects.get()], date(2016, 1, 1), "WO-1")
    assert [(d.status, d.first_seen.year) for d in Defect.objects.all()] == [
        *(("repaired", 2015), ("open", 2017))
    ]


@pytest.mark.parametrize("day", [date(2014, 12, 31), date(2999, 1, 1)])
def test_a_repair_is_neither_before_its_defect_nor_in_the_future(wharf, manager, day):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,3,")
    with pytest.raises(ValidationError):
        repairs.record(manager, [Defect.objects.get()], day, "")


def test_a_repair_outlasts_revisions_of_its_inspection(wharf, manager):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,3,1m2")
    repairs.record(manager, [Defect.objects.get()], date(2016, 1, 1), "WO-1")
    for area in (2, 3):
        survey("2015-01-01", "routine", f"B01,beam,B1,spall,3,{area}m2", replace=True)
        assert (Defect.objects.get().status, Defect.objects.get().latest.area_m2) == (
            "repaired",
            area,
        )


def test_a_defect_keeps_its_photos_across_inspections_and_revisions(
    wharf, inspector, manager, browse, api
):
    for day, colour in (("2015-01-01", "red"), ("2016-01-01", "blue")):
        inspection = draft(inspector, wharf, day, SPALL)
        add_photo(inspector, inspection, colour)
        workflow.approve(manager, workflow.submit(inspector, inspection))
    workflow.approve(manager, workflow.submit(inspector, workflow.revise(inspector, inspection)))
    defect = Defect.objects.get()
    assert browse(manager).get(defect.get_absolute_url()).text.count("/thumbnail") == 2
    listed = api(manager).get(f"/api/v1/photos/?defect_id={defect.pk}").json()["results"]
    assert len({each["digest"] for each in listed}) == len(listed) == 2


def test_a_revision_from_a_file_keeps_even_the_photos_of_a_dropped_finding(wharf, manager):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,4,", approve=False)
    add_photo(manager, Inspection.objects.get())
    survey("2015-01-01", "routine", "B01,beam,B2,spall,4,", replace=True)
    assert Inspection.objects.get(status="approved").photos.get().finding is None


def test_an_approved_inspections_photos_do_not_change(wharf, inspector, manager, api):
    inspection = draft(inspector, wharf, "2015-01-01", SPALL)
    [added] = add_photo(inspector, inspection)
    assert add_photo(inspector, inspection) == [added]  # a retry
    workflow.approve(manager, workflow.submit(inspector, inspection))
    sent = {"inspection_id": inspection.pk, "file": photo(colour="red")}
    assert api(inspector).post("/api/v1/photos/", sent, format="multipart").status_code == 409
    assert api(inspector).delete(f"/api/v1/photos/{added.pk}/").status_code == 409


def test_a_refused_finding_keeps_its_photo_for_the_next_try(wharf, inspector, browse):
    pages, inspection = browse(inspector), draft(inspector, wharf, "2015-01-01")
    address = f"/inspections/{inspection.pk}/findings/"
    refused = pages.post(address, SPALL | {"area_m2": -1, "photos": photo("beam.jpg")})
    assert "Must be more than 0" in refused.text
    receipt = refused.text.split('name="photos-kept" value="')[1].split('"')[0]
    pages.post(address, SPALL | {"area_m2": 1, "photos-kept": receipt})
    assert (Photo.objects.get().name, Photo.objects.get().finding.area_m2) == ("beam.jpg", 1)
