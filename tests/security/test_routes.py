"""Walks every route, as every role, signed out and from another site.

A new route, or a new method of an API route, fails here until it has a rule.
"""

import re
from contextlib import contextmanager
from html.parser import HTMLParser
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.db import connection
from django.test import Client
from django.urls import reverse

from core.models import Job, Site
from core.tables import exporting
from tests.helpers import SECRET, load, survey
from tests.security.routes import (
    ADMIN,
    ARGUMENTS,
    OWNERS_ONLY,
    PARTS,
    PUBLIC,
    READ_BY_ALL,
    READS,
    ROLES,
    RULES,
    VIEWS,
    address,
    body_for,
    member,
    rules_of,
    send,
)

RULED = {(method, name) for method, name, _roles in RULES} | {("GET", n) for n in READ_BY_ALL}
OF_KEL = re.compile(b"hush|(?<!inspector-)KEL")  # a shared job names who started it
# An uploaded table and a saved mapping are a user's and not a site's: to others they do not exist.
OF_A_USER = re.compile(r"api:(import|mapping)-(?!list)|imports:")
MADE = (201, 202)  # these answers hold a new id
# Ways to ask a list, a total or a map for KEL's records. Both sites have a W1.
SEARCHES = [{"q": "hush"}, {"site": "KEL"}, {"asset": "W1", "bbox": "121,25,122,26"}]


@pytest.fixture
def kel(records):
    return Site.objects.get(pk=records["site"])


@contextmanager
def writes():
    made = []

    def note(execute, sql, *rest):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")) and "django_session" not in sql:
            made.append(sql)
        return execute(sql, *rest)

    with connection.execute_wrapper(note):
        yield made


def content(answer):
    """What was sent, unpacked, and less what differs from one request to the next."""
    sent = answer.getvalue()
    if sent.startswith(b"PK"):
        book = ZipFile(BytesIO(sent))
        sent = b"\n".join(book.read(part) for part in book.namelist() if "docProps" not in part)
    sent = re.sub(rb'"arrival_id":\d+', b"", sent)  # a rollback does not return PostgreSQL's ids
    return re.sub(rb'"[A-Za-z0-9]{64}"|[0-9a-f]{8}-[-0-9a-f]{27}|\d\d:\d\d[:.\d]*', b"", sent)


def test_every_route_and_method_has_a_rule():
    assert len(VIEWS) == len(ARGUMENTS), "two routes have one name"
    assert set(ARGUMENTS) == {name for _method, name in RULED} | PUBLIC | OWNERS_ONLY
    offered = {
        (method.upper(), name)
        for name, view in VIEWS
        if hasattr(view, "cls") and name not in OWNERS_ONLY
        for method in set(view.initkwargs.get("http_method_names", view.cls.http_method_names))
        if method not in ("head", "options")
        and (method in view.actions if hasattr(view, "actions") else hasattr(view.cls, method))
    }
    assert offered - RULED == set()


def test_signed_out_there_is_only_the_sign_in_page(records):
    client = Client()
    with writes() as made:
        for name in sorted(set(ARGUMENTS) - PUBLIC):
            for method in (client.get, client.post):
                answer = method(address(name, records))
                if name.startswith("api:"):
                    assert answer.status_code == 401, name
                else:
                    assert answer.status_code == 302, name
                    assert answer.url.startswith("/accounts/login/"), name
    assert made == []
    for name in PUBLIC:
        assert not OF_KEL.search(client.get(address(name, records)).content), name


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.__name__.split(".")[1])
def test_roles(records, kel, browse, admin_user, part):
    clients = {role: browse(member(role, kel)) for role in ROLES}
    for method, name, allowed in rules_of(part):
        is_form = method == "GET" and not name.startswith("api:") and ("POST", name) not in RULED
        refused = 404 if OF_A_USER.match(name) else 403
        for role in set(ROLES) - allowed:
            assert send(clients[role], method, name, records).status_code == refused, (name, role)
            if is_form:
                answer = send(clients[role], "POST", name, records)
                assert answer.status_code in (refused, 405), (name, role)
        for role in {"inspector"} if name.endswith("assignment-start") else allowed:  # it is theirs
            status = send(clients[role], method, name, records).status_code
            assert status not in (403, 404, 405), (name, role)


def test_a_page_that_all_may_read_lets_a_viewer_change_nothing(records, kel, browse):
    client = browse(member("viewer", kel))
    for name in READ_BY_ALL:
        if not name.startswith("api:") and ("POST", name) not in RULED:
            with writes() as made:
                send(client, "POST", name, records)
            assert made == [], name


class Inline(HTMLParser):
    """Finds what the content security policy would refuse."""

    def __init__(self, page):
        super().__init__()
        self.found = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        runs = tag == "script" and "src" not in given and given.get("type") != "application/json"
        if runs or tag == "style" or any(re.match("on|style$", name) for name in given):
            self.found.append(self.get_starttag_text())


@pytest.mark.parametrize(
    ("role", "language"), [*zip(ROLES, ["en", "zh-hant"] * 2, strict=True), ("admin", "en")]
)
def test_every_page_opens_and_users_text_stays_text(
    records, kel, admin_user, browse, role, language
):
    client = browse(admin_user if role == "admin" else member(role, kel), language)
    restricted = [name for method, name, roles in RULES if method == "GET" and role in roles]
    for name in READS if role == "admin" else [*READ_BY_ALL, *restricted]:
        if name == "api:schema" and role != "admin":
            continue  # slow, and the same for all
        answer = send(client, "GET", name, records)
        assert answer.status_code == 200, name
        assert "default-src 'none'" in answer["Content-Security-Policy"], name
        if "html" in answer["Content-Type"]:
            assert SECRET not in answer.text, name
            assert Inline(answer.text).found == [], name


def test_every_list_has_something_to_hide(records, kel, admin_user, browse):
    """Or the next test would pass for want of records."""
    clients = browse(admin_user), browse(member("inspector", kel))
    for name in set(READS) - {"api:earthquake-feed-list"}:  # feeds are settings, of no site
        if name.startswith("api:") and name.endswith("-list"):
            lists = (send(client, "GET", name, records).json() for client in clients)
            counts = (len(each) if isinstance(each, list) else each["count"] for each in lists)
            assert any(counts), name


@pytest.fixture
def outsider(records):
    """Has every role at a site that is like KEL, and none at KEL."""
    site = Site.objects.create(code="OTHER", price_year=2020)
    load("assets", "site,code,kind,structure_type,lon,lat\nOTHER,W1,wharf,pier,121.75,25.15")
    load("units", "site,asset,unit,length_m\nOTHER,W1,B01,20")
    survey("2020-01-01", "periodic", "B01,apron,,spall,3,2m2", site="OTHER")
    made = member("manager", site)
    for role in ("inspector", "planner"):
        made.grants.create(site=site, role=role)
    return made


@pytest.fixture
def erase_kel(records):
    """Ask for this before making anything that is to stay."""
    shared = ("contenttypes.", "auth.", "seismic.fault")  # of no site
    rows = {
        model._base_manager: list(model._base_manager.values_list("pk", flat=True))
        for model in apps.get_models(include_auto_created=True)
        if not model._meta.label_lower.startswith(shared)
    }

    def erase():
        for manager, ids in rows.items():
            manager.filter(pk__in=ids)._raw_delete("default")

    return erase


def test_to_another_sites_user_kel_might_as_well_not_exist(records, erase_kel, outsider, browse):
    """Every answer, be it a list, total, map, search, photo, export, job or line of the log, is the
    same with KEL's records and without them."""
    Job.objects.filter(pk=records["recomputation"]).update(status="done")  # all are told of one
    client = browse(outsider)
    exports = [
        address("api:export", records, kind=kind, file_format="xlsx") for kind in exporting.exports
    ]
    lists = [address(name, records) for name in READS if not ARGUMENTS[name]]
    lists.remove(address("api:schema", records))
    others = sorted(RULED - {("GET", name) for name in READS if not ARGUMENTS[name]})

    def answers():
        for url in exports:
            yield url, client.get(url)
        for url in lists:
            yield url, (answer := client.get(url))
            for search in SEARCHES:
                if (
                    "json" in answer["Content-Type"]
                    or f'name="{next(iter(search))}"' in answer.text
                ):
                    yield f"{url} {search}", client.get(url, search)
        for method, name in others:
            yield f"{method} {name}", send(client, method, name, records)
        for name in OWNERS_ONLY:
            for method in ("GET", "POST", "DELETE"):
                yield f"{method} {name}", send(client, method, name, records)

    def look():
        return {
            asked: (answer.status_code, content(answer) if answer.status_code not in MADE else b"")
            for asked, answer in answers()
        }

    with_kel = look()
    erase_kel()
    assert not Site.objects.filter(code="KEL").exists()
    without = look()
    differing = [asked for asked, answer in with_kel.items() if answer != without[asked]]
    assert not differing, differing
    assert b"OTHER" in with_kel["/api/v1/assets/"][1]


def test_a_job_over_two_sites_shows_each_only_its_own(records, outsider, browse):
    for job in Job.objects.all():
        job.sites.add(outsider.grants.first().site)
    client = browse(outsider)
    for name in READS:
        if re.search("job|run|scenario|seismic|annual|screening|forecast|home|change", name):
            assert not OF_KEL.search(content(send(client, "GET", name, records))), name


def test_a_role_at_one_site_gives_no_power_at_another(records, kel, outsider, browse):
    outsider.grants.create(site=kel, role="viewer")
    client = browse(outsider)
    for method, name, allowed in RULES:
        if "viewer" in allowed:
            continue
        answer = send(client, method, name, records)
        if "export" in name:
            assert answer.status_code == 403 or not OF_KEL.search(content(answer)), name
        elif {"pk", "asset", "unit"} & {*ARGUMENTS[name]}:
            assert answer.status_code == 403, name
        elif re.search(r"KEL|_ids?'", str(body_for(name, records))):
            assert answer.status_code in (400, 403), name


def test_the_admin_is_for_administrators(kel, admin_user, browse):
    manager = member("manager", kel)
    known = {"object_id": manager.pk, "id": manager.pk, "content_type_id": 1, "app_label": "core"}
    names = ADMIN.keys() - {"admin:login", "admin:logout", "admin:None"}
    for client in (Client(), browse(manager)):
        for name in names:
            url = reverse(name, kwargs={argument: known[argument] for argument in ADMIN[name]})
            assert "/login/" in client.get(url).url, name
    assert browse(admin_user).get("/admin/core/user/").status_code == 200
