"""Walks every route. A new one fails here until it has a rule."""

import re
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from assets.models import Asset, Component, Unit
from core import services
from core.access import OPERATOR
from core.models import Change, Job, Site, Token
from inspections.models import Defect, Finding, Inspection
from inspections.services import findings
from seismic.earthquakes import earthquake
from seismic.services import run_scenario
from tests.helpers import load, survey

ROLES = {"viewer", "inspector", "manager", "planner"}
RECORDERS, MANAGER, EXPORTERS = {"inspector", "manager"}, {"manager"}, {"manager", "planner"}
PUBLIC = {"login", "logout", "set_language", "core:health"}

# The routes that do more than read, and the roles that may use them. Any role may use the others.
RESTRICTED = {
    "GET core:site-new core:site-edit": set(),
    "POST api:site-list": set(),
    "PATCH api:site-detail": set(),
    "GET assets:asset-new assets:asset-edit assets:unit-new assets:unit-edit": MANAGER,
    "GET assets:component-new assets:component-edit seismic:scenario-new": MANAGER,
    "POST api:asset-list api:unit-list api:component-list api:scenario-list": MANAGER,
    "PATCH api:asset-detail api:unit-detail api:component-detail": MANAGER,
    "POST api:load-assets api:load-units": MANAGER,
    "POST inspections:approve inspections:return": MANAGER,
    "POST api:inspection-approve api:inspection-send-back": MANAGER,
    "GET core:load inspections:inspection-new inspections:inspection-edit": RECORDERS,
    "GET inspections:finding-edit": RECORDERS,
    "POST inspections:finding-add inspections:finding-remove inspections:submit": RECORDERS,
    "POST inspections:revise inspections:discard api:load-findings": RECORDERS,
    "POST api:inspection-list api:inspection-add-finding api:inspection-submit": RECORDERS,
    "POST api:inspection-revise": RECORDERS,
    "PATCH api:inspection-detail api:finding-detail": RECORDERS,
    "DELETE api:inspection-detail api:finding-detail": RECORDERS,
    "GET core:export api:export seismic:export api:scenario-export": EXPORTERS,
}
RULES = [
    (method, name, roles)
    for key, roles in RESTRICTED.items()
    for method, *names in [key.split()]
    for name in names
]
READ_BY_ALL = """
    dashboard:home password_change core:sites core:site core:files core:changes core:jobs
    core:account assets:assets assets:map assets:map-data assets:asset assets:asset-map-data
    assets:units assets:unit assets:components assets:component inspections:inspections
    inspections:inspection inspections:defect inspections:conditions planning:repairs
    seismic:scenarios seismic:scenario seismic:map-data api:api-root api:schema api:docs
    api:site-list api:site-detail api:change-list api:change-detail api:job-list api:job-detail
    api:asset-list api:asset-detail api:unit-list api:unit-detail api:component-list
    api:component-detail api:inspection-list api:inspection-detail api:finding-list
    api:finding-detail api:defect-list api:defect-detail api:condition-list api:condition-detail
    api:condition-units api:repair-list api:repair-total api:scenario-list api:scenario-detail
    api:scenario-results api:inspection-closes
""".split()  # noqa: SIM905
OWNERS_ONLY = {"core:token-revoke"}  # see test_accounts
SECRET = "<i>hush</i>"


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
    return ids | {"condition": ids["asset"], "scenario": ids["job"]}


def address(name, ids, **given):
    app, _colon, route = name.rpartition(":")
    usual = {"inspections": "inspection", "seismic": "job"}.get(app)
    known = {"pk": ids.get(route.split("-")[0], ids.get(usual)), "kind": "findings"}
    known |= {"file_format": "csv", **ids, **given}
    return reverse(name, kwargs={argument: known[argument] for argument in ARGUMENTS[name]})


def send(client, method, name, ids):
    """A request that is valid enough to get as far as the question of access."""
    body = {
        "api:site-list": {"code": "NEW"},
        "api:asset-list": {"site": "KEL", "code": "NEW", "kind": "wharf"},
        "api:unit-list": {"asset_id": ids["asset"], "code": "NEW"},
        "api:component-list": {"unit_id": ids["unit"], "type": "fender"},
        "api:inspection-list": {"asset_id": ids["asset"], "kind": "special", "date": "2022-01-01"},
        "api:scenario-list": {"fault": "meishan"},
    }.get(name, {"version": 1})
    as_json = {"content_type": "application/json"} if method in ("PATCH", "DELETE") else {}
    return getattr(client, method.lower())(address(name, ids), body, **as_json)


def test_every_route_has_a_rule():
    assert set(ARGUMENTS) == {name for _m, name, _r in RULES} | {
        *READ_BY_ALL,
        *PUBLIC,
        *OWNERS_ONLY,
    }


def test_signed_out_there_is_only_the_sign_in_page(records):
    for name in set(ARGUMENTS) - PUBLIC:
        answer = Client().get(address(name, records))
        assert answer.status_code == 401 or answer.url.startswith("/accounts/login/"), name
    assert Client().get("/health/").json() == {"status": "ok", "database": "ok"}


@pytest.mark.parametrize(("method", "name", "allowed"), RULES)
def test_roles(records, inspector, user, browse, method, name, allowed):
    for role in sorted(ROLES - allowed):
        who = inspector if role == "inspector" else user(role)
        assert send(browse(who), method, name, records).status_code == 403, role
    for role in sorted(allowed)[:1]:
        who = inspector if role == "inspector" else user(role)
        assert send(browse(who), method, name, records).status_code not in (403, 404, 500)


@pytest.mark.parametrize("language", ["en", "zh-hant"])
def test_every_page_opens_and_shows_users_text_as_text(records, user, admin_user, browse, language):
    editing = [name for method, name, _roles in RULES if method == "GET"]
    for who, names in ((user("viewer"), READ_BY_ALL), (admin_user, READ_BY_ALL + editing)):
        for name in names:
            answer = browse(who, language).get(address(name, records))
            assert answer.status_code == 200, name
            assert "html" not in answer["Content-Type"] or SECRET not in answer.text, name


def test_a_manager_of_another_site_sees_and_changes_nothing(records, user, browse):
    other = Site.objects.create(code="OTHER")
    Job.objects.get().sites.add(other)  # a run over both sites
    client, logged = browse(user("manager", at=other)), Change.objects.count()
    shared_run = re.compile("scenario|seismic|job")
    for method, name in [("GET", name) for name in READ_BY_ALL] + [rule[:2] for rule in RULES]:
        answer = send(client, method, name, records)
        assert not re.search("hush|KEL-|KEL,", answer.text), name
        if {"pk", "asset", "unit"} & {*ARGUMENTS[name]} and not shared_run.search(name):
            assert answer.status_code == 404, name
    assert Change.objects.count() == logged
    assert client.get("/api/v1/repairs/total/").json()["repairs"] == 0
    for kind in ("assets", "units", "findings", "conditions", "repairs"):
        book = ZipFile(BytesIO(client.get(f"/api/v1/exports/{kind}.xlsx").content))
        assert not any(b"KEL" in book.read(part) for part in book.namelist()), kind


def test_a_role_at_one_site_gives_no_power_at_another(records, site, user, browse):
    who = user("manager", at=Site.objects.create(code="OTHER"))
    who.grants.create(site=site, role="viewer")
    for method, name, _roles in RULES:
        if "pk" in ARGUMENTS[name] and "export" not in name:
            assert send(browse(who), method, name, records).status_code == 403, name
    for name in ("api:export", "api:scenario-export"):
        assert "KEL" not in browse(who).get(address(name, records)).text


def test_the_admin_is_for_administrators(manager, admin_user, browse):
    assert browse(manager).get("/admin/core/user/").status_code == 302
    assert browse(admin_user).get("/admin/core/user/").status_code == 200
