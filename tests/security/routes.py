"""Every route, its rule, and one record of every kind to try it on."""

from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from assets.models import Asset, Component, Unit
from core import services
from core.access import OPERATOR
from core.models import Change, Grant, Job, Site, Token, User
from inspections.models import Defect, Finding, Inspection
from inspections.services import findings
from seismic.earthquakes import earthquake
from seismic.services import run_scenario
from tests.helpers import SECRET, load, survey

ROLES = ("viewer", "inspector", "manager", "planner")
PUBLIC = {"login", "logout", "set_language", "core:health", "field:worker", "field:manifest"}
OWNERS_ONLY = {"core:token-revoke", "api:token-detail", "api:field-survey-detail"}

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
READS = list(dict.fromkeys([*READ_BY_ALL, *(name for verb, name, _ in RULES if verb == "GET")]))


_RULED_BY = {name: part for part in PARTS for _verb, name, _roles in rules_of(part)}


def _patterns(resolver, prefix="", outer=()):
    for each in resolver.url_patterns:
        arguments = [*outer, *each.pattern.regex.groupindex]
        if isinstance(each, URLResolver):
            inner = f"{prefix}{each.namespace}:" if each.namespace else prefix
            yield from _patterns(each, inner, arguments)
        else:
            yield f"{prefix}{each.name}", arguments, each.callback


_ALL = list(_patterns(get_resolver()))
ARGUMENTS = {name: arguments for name, arguments, _view in _ALL if not name.startswith("admin:")}
VIEWS = [(name, view) for name, _arguments, view in _ALL if name in ARGUMENTS]
ADMIN = {name: arguments for name, arguments, _view in _ALL if name.startswith("admin:")}


def member(role, site):
    made = User.objects.get_or_create(username=f"{role}-{site.code}")[0]
    Grant.objects.get_or_create(user=made, site=site, role=role)
    return made


def make_records():
    """One of everything at site KEL, each carrying `SECRET` where it can. Returns their ids."""
    site = Site.objects.create(code="KEL", name=SECRET, credit=SECRET, price_year=2020)
    inspector = member("inspector", site)
    header = "site,code,name,notes,kind,structure_type,lon,lat"
    load("assets", f"{header}\nKEL,W1,{SECRET},{SECRET},wharf,pier,121.74,25.14")
    load("units", "site,asset,unit,length_m\nKEL,W1,B01,10\nKEL,W1,B02,30")
    survey("2020-01-01", "periodic", f"B01,apron,{SECRET},spall,4,1m2")
    finding = {"unit": "B01", "component": "apron", "grade": "1", "notes": SECRET}
    draft = Inspection(asset=site.assets.get(), date="2021-01-01", kind="routine", notes=SECRET)
    findings.start_inspection(inspector, draft, [finding])
    run_scenario(OPERATOR, earthquake("meishan"))
    services.issue_token(OPERATOR, inspector, SECRET)
    models = (Site, Asset, Unit, Component, Inspection, Finding, Defect, Change, Job, Token)
    ids = {model.__name__.lower(): model.objects.latest("pk").pk for model in models}
    ids["change"] = Change.objects.exclude(site=None).first().pk
    ids |= {"condition": ids["asset"], "scenario": ids["job"]}
    for part in PARTS:
        ids |= part.records(ids, inspector) if hasattr(part, "records") else {}
    return ids


def arguments_of(name, ids):
    app, _colon, route = name.rpartition(":")
    usual = {"inspections": "inspection", "seismic": "job"}.get(app)
    known = {"pk": ids.get(route.split("-")[0], ids.get(usual)), "kind": "findings"}
    known |= {"file_format": "csv", **ids, **ids.get(name, {})}
    return {argument: known[argument] for argument in ARGUMENTS[name]}


def address(name, ids, **given):
    return reverse(name, kwargs=arguments_of(name, ids) | given)


def body_for(name, ids):
    """Valid enough to get as far as the question of access."""
    bodies = getattr(_RULED_BY.get(name), "bodies", lambda ids: {})
    return bodies(ids).get(name, {"version": 1})


@contextmanager
def undone():
    """So that each request finds the records as they were made."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def send(client, method, name, ids):
    body = None if method == "GET" else body_for(name, ids)
    as_json = {} if method in ("GET", "POST") else {"content_type": "application/json"}
    with undone():
        return getattr(client, method.lower())(address(name, ids), body, **as_json)
