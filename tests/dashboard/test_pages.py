import re
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.services import workflow
from tests.helpers import keelung, load, survey

PATROL = {"site": "KEL", "date": "2014-08-29", "inspection": "routine", "create": True}


def test_the_dashboard_leads_to_the_patrols_nine_emergencies(manager, browse):
    load("findings", keelung("wharves-routine-2014"), approve=True, **PATROL)
    pages = browse(manager)
    link, count = re.search(
        r'href="([^"]+)">Emergencies<strong>(\d+)', pages.get("/").text
    ).groups()
    assert count == "9"
    assert len(pages.get(link.replace("&amp;", "&")).context["repairs"]) == 9


def test_an_emergency_shows_before_it_is_approved(wharf, manager, browse):
    survey("2020-01-01", "routine", "B01,fender,,fallen,4,1個", approve=False)
    assert '<span class="tag emergency">Emergency 1</span>' in browse(manager).get("/").text


def test_an_empty_register_says_what_to_do(manager, browse):
    assert "/files/load/assets/" in browse(manager).get("/").text


@pytest.mark.parametrize(
    "path",
    [
        *("/", "/assets/", "/assets/units/", "/assets/components/", "/assets/map.json"),
        *("/inspections/", "/inspections/conditions/", "/repairs/", "/changes/"),
        *("/assets/{asset}/", "/inspections/{inspection}/"),
        *(f"/api/v1/{name}/" for name in ("assets", "units", "components", "inspections")),
        *(f"/api/v1/{name}/" for name in ("findings", "defects", "conditions", "repairs")),
        *(f"/api/v1/exports/{name}.csv" for name in ("assets", "units", "findings", "repairs")),
    ],
)
def test_a_page_makes_no_more_queries_for_more_records(wharf, manager, browse, path):
    def queries():
        ids = {"asset": wharf.pk, "inspection": wharf.inspections.first().pk}
        client = browse(manager)
        with CaptureQueriesContext(connection) as made:
            assert client.get(path.format(**ids)).status_code == 200
        return len(made)

    assert connection.features.supports_json_field  # asked once, by whatever needs it first
    survey("2010-01-01", "periodic", "B01,beam,B1,spall,4,1m2")
    few = queries()
    load("findings", keelung("wharves-routine-2014"), approve=True, **PATROL)
    load("findings", keelung("west-14-periodic-2014"), approve=True, asset="W1", **PATROL)
    load("assets", "site,code,kind,lon,lat\nKEL,W7,wharf,121,25\nKEL,W9,wharf,121,25")
    assert (
        queries()
        == few
        <= (45 if path in ("/", "/assets/{asset}/", "/inspections/{inspection}/") else 20)
    )


@pytest.mark.parametrize(
    "query", ["page=x", "page=99", "site=%00", "q=%00", "kind=boat", "level=9"]
)
def test_a_mangled_address_is_no_server_error(wharf, manager, browse, query):
    paths = (
        "/",
        "/assets/",
        "/assets/map.json",
        "/repairs/",
        "/inspections/conditions/",
        "/sites/",
    )
    for path in (*paths, "/api/v1/assets/", "/api/v1/exports/assets.csv"):
        assert browse(manager).get(f"{path}?{query}").status_code < 500


def test_the_openapi_schema_is_valid_and_complete(db):
    schema = StringIO()
    call_command("spectacular", validate=True, fail_on_warn=True, stdout=schema)
    for path in ("assets/", "loads/findings/", "scenarios/{id}/results/", "repairs/"):
        assert f"/api/v1/{path}:" in schema.getvalue()


def test_a_returned_inspection_comes_with_the_managers_comment(wharf, inspector, manager, browse):
    survey("2024-06-01", "routine", approve=False, actor=inspector)
    workflow.send_back(manager, wharf.inspections.get(), "Measure the spall")
    assert "Measure the spall" in browse(inspector).get("/").text
