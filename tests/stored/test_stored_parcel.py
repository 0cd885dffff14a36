"""A file that the field app saved must load in every later version. Never edit it."""

from pathlib import Path

from assets.models import Asset, Unit
from inspections.field.services import parcels
from inspections.models import Finding


def test_a_tablets_file_of_version_1(site, user):
    wharf = Asset.objects.create(pk=1, site=site, code="W1", kind="wharf", structure_type="pier")
    for pk in (1, 2):
        Unit.objects.create(pk=pk, asset=wharf, code=f"B0{pk}")
    with Path(__file__).with_name("tablet-1.caisson").open("rb") as file:
        found = parcels.unpack(user("inspector", name="first"), file)
    assert ([each.status for each in found.arrivals], found.problems) == (["applied"], [])
    spall = Finding.objects.get(grade="3")
    assert (spall.component.code, spall.area_m2, spall.notes) == ("BM03", 0.4, "鋼筋外露")
    assert spall.photos.get().is_picture
    assert {each.component.unit.code for each in Finding.objects.filter(grade="unseen")} == {"B02"}
