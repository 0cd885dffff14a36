"""`core.bulk`, against what Django itself does with the same records."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from assets.choices import Kind
from assets.models import Asset, Unit
from core import bulk, changes
from core.access import OPERATOR
from core.errors import Conflict
from core.models import Change

pytestmark = pytest.mark.django_db

FACTS = {
    "kind": Kind.BRIDGE,
    "name": '100% \'s "台" \\N %s ?',
    "notes": "two\nlines\tand a tab",
    "lon": 121.12345678901234,
    "lat": 25,
    "retrofitted": False,
    "replacement_cost": Decimal("1234567890123.45"),
    "retired_on": date(2020, 2, 29),
    "status_set_at": timezone.now(),
}


@pytest.mark.parametrize("others", [0, 1000])  # so many go to PostgreSQL by COPY
def test_records_are_stored_as_django_stores_them(site, others):
    theirs = [Asset.objects.create(site=site, code=f"D{n}", **f) for n, f in enumerate([FACTS, {}])]
    ours = [bulk.new(Asset, site_id=site.pk, code=f"B{n}", **f) for n, f in enumerate([FACTS, {}])]
    bulk.insert([*ours, *(Asset(site=site, code=str(n), kind="wharf") for n in range(others))])
    for pair in zip(theirs, ours, strict=True):
        one, other = (Asset.objects.values().get(pk=each.pk) for each in pair)
        assert one | {"id": 0, "code": ""} == other | {"id": 0, "code": ""}


def test_each_record_gets_its_own_id_over_several_statements(site):
    asset = Asset(site=site, code="W1", kind="wharf")
    units = [Unit(asset=asset, code=f"U{n}", counts={"梁\n": n}) for n in range(6000)]
    with pytest.raises(ValueError, match="not stored"):
        bulk.insert(units)
    bulk.insert([asset])
    bulk.insert(units)
    stored = asset.units.values_list("pk", "code", "counts")
    assert sorted(stored) == [(unit.pk, unit.code, unit.counts) for unit in units]


def test_a_new_record_shares_no_default_and_takes_no_stray_name():
    assert bulk.new(Unit).counts is not bulk.new(Unit).counts
    with pytest.raises(TypeError, match="colour"):
        bulk.new(Unit, colour="red")


def test_a_value_that_passed_does_not_vouch_for_an_equal_one_with_more_digits():
    check = bulk.FieldChecker(Asset)
    check(Asset(replacement_cost=Decimal("1.5")), ["replacement_cost"])
    with pytest.raises(ValidationError, match="2 decimal places"):
        check(Asset(replacement_cost=Decimal("1.500")), ["replacement_cost"])


def test_many_edits_are_logged_and_one_stale_record_stops_them_all(site):
    def edited(**by_code):
        pairs = [(asset, changes.snapshot(asset)) for asset in site.assets.order_by("code")]
        for asset, _was in pairs:
            setattr(asset, *by_code[asset.code])
        return pairs

    bulk.insert([Asset(site=site, code=code, kind="wharf") for code in "AB"])
    late = edited(A=("name", "late"), B=("name", "late"))
    changes.save_all(OPERATOR, edited(A=("name", "甲"), B=("width_m", 3.5)), source="f.csv")
    assert [(c.before, c.after) for c in Change.objects.order_by("pk")] == [
        ({"name": ""}, {"name": "甲"}),
        ({"width_m": None}, {"width_m": 3.5}),
    ]
    late[0][0].version = 2
    with pytest.raises(Conflict), transaction.atomic():
        changes.save_all(OPERATOR, late, source="")
    stored = site.assets.order_by("code").values_list("name", "width_m", "version")
    assert list(stored) == [("甲", None, 2), ("", 3.5, 2)]
