from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils import timezone

from assets import services
from assets.models import Asset, StatusChange
from core.access import OPERATOR
from tests.helpers import export_file, exported, load, survey

CHANGES = "/api/v1/status-changes/"


def change(asset, status, reason="Scour", actor=OPERATOR, **facts):
    services.change_status(actor, StatusChange(asset=asset, status=status, reason=reason, **facts))
    asset.refresh_from_db()


def test_a_status_that_was_never_set_is_not_called_open(wharf, manager, browse, api):
    assert "Nobody has set it" in browse(manager).get(wharf.get_absolute_url()).text
    found = api(manager).get("/api/v1/assets/?operating_status=unset").json()["results"]
    assert [(each["operating_status"], each["status_text"]) for each in found] == [("", "")]
    assert api(manager).get("/api/v1/assets/?operating_status=open").json()["count"] == 0


def test_a_restriction_shows_wherever_the_asset_does(wharf, manager, browse, edit):
    survey("2020-01-01", "routine", "B01,beam,B1,crack,3,1m")
    edit(f"/assets/{wharf.pk}/status/", status="restricted", load_limit=2.5, reason="Spalls")
    unit = wharf.units.first()
    records = (wharf, unit, unit.components.get())
    lists = ("/assets/?operating_status=restricted", "/assets/units/", "/assets/components/")
    for path in (*(record.get_absolute_url() for record in records), *lists):
        assert "Restricted: 2.5 t/m²" in browse(manager).get(path).text, path
    [marker] = browse(manager).get("/assets/map.json").json()["features"]
    assert marker["properties"]["lines"][0] == "Restricted: 2.5 t/m²"
    told = {"load_limit": "2.5", "status_reason": "Spalls", "status_set_by": manager.username}
    assert told.items() <= exported("assets")[0].items()


def test_the_tag_takes_no_query_and_is_absent_when_open(bridge, django_assert_num_queries):
    change(bridge, "restricted", load_limit=20)
    with django_assert_num_queries(0):
        assert "Restricted: 20 t<" in render_to_string("assets/status.html", {"asset": bridge})
    change(bridge, "open")
    assert render_to_string("assets/status.html", {"asset": bridge}) == bridge.status_text == ""
    assert bridge.load_limit is None
    assert [str(each) for each in bridge.status_changes.all()] == ["Open", "Restricted: 20 t"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"status": "restricted"}, "load_limit"),
        ({"status": "restricted", "load_limit": 0}, "load_limit"),
        ({"status": "restricted", "load_limit": 2, "load_limit_unit": "t/m2"}, "load_limit_unit"),
        ({"status": "closed", "load_limit": 20}, "load_limit"),
        ({"status": "closed", "reason": " \u200b"}, "reason"),
        ({"status": "closed", "date": "2020-01-01"}, "date"),
        ({"status": "retired", "date": "2999-01-01"}, "date"),
        ({"status": "retired", "date": "1979-12-31"}, "date"),
    ],
)
def test_a_bad_change_is_refused(bridge, manager, api, body, field):
    Asset.objects.update(year_built=1980)
    answer = api(manager).post(CHANGES, {"asset_id": bridge.pk, "reason": "Scour"} | body)
    assert list(answer.json()["fields"]) == [field]
    assert not StatusChange.objects.exists()


@pytest.mark.parametrize("typed", [{"date": "soon"}, {"date": ""}, {"reason": ""}])
def test_a_bad_retirement_stays_on_the_page(bridge, edit, typed):
    answer = edit(f"/assets/{bridge.pk}/retire/", **{"reason": "Gone"} | typed)
    assert list(answer.context["form"].errors) == list(typed)
    assert len(*answer.context["form"].errors.values()) == 1


def test_a_retry_adds_nothing_and_a_rival_is_told(bridge, manager, api):
    body = {"asset_id": bridge.pk, "status": "closed", "reason": "Flood", "version": bridge.version}
    first, again = (api(manager).post(CHANGES, body).json() for _ in range(2))
    assert first == again
    assert api(manager).post(CHANGES, body | {"status": "open"}).status_code == 409
    assert Asset.objects.get().operating_status == "closed"


def test_an_edit_cannot_change_a_status_or_undo_a_newer_one(bridge, manager, api, edit):
    opened_at = bridge.version
    change(bridge, "closed")
    address = f"/api/v1/assets/{bridge.pk}/"
    for forged in ({"operating_status": "open"}, {"retired_on": "2020-01-01"}):
        assert list(api(manager).patch(address, forged).json()["fields"]) == list(forged)
    assert api(manager).patch(address, api(manager).get(address).json()).status_code == 200
    assert (
        "Someone else" in edit(f"/assets/{bridge.pk}/edit/", name="X", seen_version=opened_at).text
    )
    bridge.operating_status = "open"
    with pytest.raises(ValidationError, match="An edit cannot"):
        services.save_asset(OPERATOR, bridge)


def test_a_load_neither_resets_nor_forges_a_status(bridge, manager):
    change(bridge, "restricted", load_limit=20, actor=manager)
    old = export_file("assets", "xlsx", in_words=True)
    change(bridge, "closed")
    [warning] = load("assets", old, name="old.xlsx").warnings
    assert "was not loaded" in warning.cause
    forged = "site,code,kind,retired_on,status_set_by\nKEL,B2,bridge,2020-01-01,manager"
    assert "was not loaded" in load("assets", forged).warnings[0].cause
    stored = Asset.objects.values_list("operating_status", "status_set_by", "retired_on")
    assert list(stored) == [("closed", "", None), ("", "", None)]


def test_a_retired_asset_is_hidden_but_kept_and_can_return(wharf, manager, browse, api, edit):
    survey("2020-01-01", "routine", "B01,beam,B1,crack,3,1m")
    change(wharf, "closed")
    day, pages = timezone.localdate() - timedelta(3), browse(manager)
    edit(f"/assets/{wharf.pk}/retire/", date=day, reason="Demolished")

    for path in ("/assets/", "/assets/units/", "/assets/components/", "/assets/map.json"):
        assert "KEL-W1" not in pages.get(path).text
        assert "Retired" in pages.get(path, {"retired": "only"}).text
        assert "KEL-W1" in pages.get(path, {"retired": "include"}).text
    assert api(manager).get("/api/v1/assets/").json()["count"] == 0
    assert api(manager).get(f"/api/v1/assets/{wharf.pk}/").json()["retired_by"] == manager.username
    assert {row["retired_on"] for kind in ("assets", "units") for row in exported(kind)} == {
        str(day)
    }
    assert f"This asset was retired on {day}" in pages.get(wharf.get_absolute_url()).text
    assert (
        "Reinstate it first" in edit(f"/assets/{wharf.pk}/status/", status="open", reason="x").text
    )

    edit(f"/assets/{wharf.pk}/reinstate/", reason="The wrong wharf")
    assert Asset.objects.in_service().get().status_text == "Closed"
    assert "is not retired" in edit(f"/assets/{wharf.pk}/reinstate/", reason="Again").text
    assert [each.status for each in wharf.status_changes.all()] == [
        "reinstated",
        "retired",
        "closed",
    ]


def test_a_retirement_cannot_precede_what_was_done_on_the_asset(wharf, edit):
    survey("2020-01-01", "routine", "B01,beam,B1,crack,3,1m")
    path = f"/assets/{wharf.pk}/retire/"
    refused = edit(path, date="2019-12-31", reason="Gone").context["form"]
    assert "a later record, of 2020-01-01" in refused.errors["date"][0]
    assert Asset.objects.get().retired_on is None
    edit(path, date="2020-01-01", reason="Gone")
    assert str(Asset.objects.get().retired_on) == "2020-01-01"
