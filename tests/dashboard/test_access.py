"""Walks every route. A new one fails here until it has a rule."""

import re
from importlib import import_module
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from assets.models import Asset, Component, Unit
from core import services
from core.access import OPERATOR
from core.models import Change, Job, Site, Token
from core.tables import exporting
from inspections.models import Defect, Finding, Inspection
from inspections.services import findings
from seismic.earthquakes import earthquake
from seismic.services import run_scenario
from tests.helpers import SECRET, load, survey

ROLES = {"viewer", "inspector", "manager", "planner"}
PUBLIC = {"login", "logout", "set_language", "core:health", "field:worker", "field:manifest"}

# Each folder's `access.py` has the rules of its app's routes: see tests/core/access.py.
TESTS = Path(__file__).parents[1]
PARTS = [
    import_module(".".join(path.relative_to(TESTS.parent).with_suffix("").parts))
    for path in sorted(TESTS.glob("*/access.py"))
]


def rules_of(part):
    return [
        (method, name, roles)
        for key, roles in part.RESTRICTED.items()
        for method, *names in [key.split()]
        for name in names
    ]


RULES = [rule for part in PARTS for rule in rules_of(part)]
READ_BY_ALL = [name for part in PARTS for name in part.READ_BY_ALL.split()]
OWNERS_ONLY = {
    "core:token-revoke",
    "api:token-detail",
    "api:field-survey-detail",
}  # see their own tests


def routes(resolver=None, prefix=""):
    """Each route's name, and the names of its arguments."""
    for each in (resolver or get_resolver()).url_patterns:
        if not isinstance(each, URLResolver):
            yield prefix + each.name, list(each.pattern.regex.groupindex)
        elif each.namespace != "admin":
            yield from routes(each, f"{each.namespace}:" if each.namespace else prefix)


ARGUMENTS = dict(routes())


@pytest.fixture
def records(wharf, inspector):
    """One of everything at site KEL, each carrying `SECRET` where it can."""
    load("assets", f"site,code,kind,name,notes\nKEL,W1,wharf,{SECRET},{SECRET}")
    Site.objects.update(name=SECRET, credit=SECRET)
    survey("2020-01-01", "periodic", f"B01,apron,{SECRET},spall,4,1m2")
    finding = {"unit": "B01", "component": "apron", "grade": "1", "notes": SECRET}
    draft = Inspection(asset=wharf, date="2021-01-01", kind="routine", notes=SECRET)
    findings.start_inspection(inspector, draft, [finding])
    run_scenario(OPERATOR, earthquake("meishan"))
    services.issue_token(OPERATOR, inspector, "script")
    models = (Site, Asset, Unit, Component, Inspection, Finding, Defect, Change, Job, Token)
    ids = {model.__name__.lower(): model.objects.latest("pk").pk for model in models}
    ids["change"] = Change.objects.exclude(site=None).first().pk
    ids |= {"condition": ids["asset"], "scenario": ids["job"]}
    for part in PARTS:
        ids |= part.records(ids, inspector) if hasattr(part, "records") else {}
    return ids


def address(name, ids, **given):
    app, _colon, route = name.rpartition(":")
    usual = {"inspections": "inspection", "seismic": "job"}.get(app)
    known = {"pk": ids.get(route.split("-")[0], ids.get(usual)), "kind": "findings"}
    known |= {"file_format": "csv", **ids, **ids.get(name, {}), **given}
    return reverse(name, kwargs={argument: known[argument] for argument in ARGUMENTS[name]})


def send(client, method, name, ids):
    """A request that is valid enough to get as far as the question of access."""
    bodies = (part.bodies(ids) for part in PARTS if hasattr(part, "bodies"))
    body = next((each[name] for each in bodies if name in each), {"version": 1})
    as_json = {"content_type": "application/json"} if method in ("PATCH", "DELETE") else {}
    return getattr(client, method.lower())(address(name, ids), body, **as_json)


def test_every_route_has_a_rule():
    assert set(ARGUMENTS) == {name for _m, name, _r in RULES} | {
        *READ_BY_ALL,
        *PUBLIC,
        *OWNERS_ONLY,
    }


def test_signed_out_there_is_only_the_sign_in_page(records):
    client = Client()
    for name in set(ARGUMENTS) - PUBLIC:
        answer = client.get(address(name, records))
        assert answer.status_code == 401 or answer.url.startswith("/accounts/login/"), name
    assert Client().get("/health/").json()["database"] == "ok"


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.__name__.split(".")[1])
def test_roles(records, inspector, user, browse, part):
    clients = {role: browse(inspector if role == "inspector" else user(role)) for role in ROLES}
    for method, name, allowed in rules_of(part):
        for role in sorted(ROLES - allowed):
            assert send(clients[role], method, name, records).status_code == 403, (name, role)
        for role in sorted(allowed)[:1]:
            with transaction.atomic():  # each rule finds the records as they were made
                status = send(clients[role], method, name, records).status_code
                transaction.set_rollback(True)
            assert status not in (403, 404, 500), (name, role)


@pytest.mark.parametrize("language", ["en", "zh-hant"])
def test_every_page_opens_and_shows_users_text_as_text(records, user, admin_user, browse, language):
    editing = [name for method, name, _roles in RULES if method == "GET"]
    for who, names in ((user("viewer"), READ_BY_ALL), (admin_user, READ_BY_ALL + editing)):
        client = browse(who, language)
        for name in names:
            answer = client.get(address(name, records))
            assert answer.status_code == 200, name
            assert "html" not in answer["Content-Type"] or SECRET not in answer.text, name


def test_a_manager_of_another_site_sees_and_changes_nothing(records, user, browse):
    other = Site.objects.create(code="OTHER")
    Job.objects.get(pk=records["scenario"]).sites.add(other)  # a run over both sites
    client, logged = browse(user("manager", at=other)), Change.objects.count()
    shared_run = re.compile("scenario|seismic|job")
    for method, name in [("GET", name) for name in READ_BY_ALL] + [rule[:2] for rule in RULES]:
        answer = send(client, method, name, records)
        assert not re.search(b"hush|KEL-|KEL,", answer.getvalue()), name
        if {"pk", "asset", "unit"} & {*ARGUMENTS[name]} and not shared_run.search(name):
            assert answer.status_code == 404, name
    assert Change.objects.count() == logged
    assert client.get("/api/v1/repairs/total/").json()["repairs"] == 0
    for kind in exporting.exports:
        book = ZipFile(BytesIO(client.get(f"/api/v1/exports/{kind}.xlsx").content))
        assert not any(b"KEL" in book.read(part) for part in book.namelist()), kind


def test_a_role_at_one_site_gives_no_power_at_another(records, site, user, browse):
    who = user("manager", at=Site.objects.create(code="OTHER"))
    who.grants.create(site=site, role="viewer")
    client = browse(who)
    for method, name, _roles in RULES:
        if "pk" in ARGUMENTS[name] and "export" not in name:
            assert send(client, method, name, records).status_code == 403, name
    for name in ("api:export", "api:scenario-export"):
        assert "KEL" not in client.get(address(name, records)).text


def test_the_admin_is_for_administrators(manager, admin_user, browse):
    assert browse(manager).get("/admin/core/user/").status_code == 302
    assert browse(admin_user).get("/admin/core/user/").status_code == 200
