"""One awkward value in an otherwise sound request, which gets further in than a random one does.

A seeded sample is sent. `CAISSON_FUZZ_EXAMPLES=50` sends them all.
"""

import json
import re
from random import Random

import pytest
from drf_spectacular.generators import SchemaGenerator

from tests.security.fuzzing import EXAMPLES, SEED, route_of
from tests.security.routes import READS, address, body_for, undone

NUMBERS = [0, -1, 2**31, 2**63 - 1, 1e308, 1e-320]
SHAPES = [None, "x", 1, [], {}, [None], [[]], [{}], {"x": None}, [2**63 - 1], [[1e308, 1e308]] * 2]
BY_TYPE = {
    "boolean": [{}],
    "integer": [0, -1, 2**31, 2**63 - 1, True],
    "number": NUMBERS,
    "decimal": [*NUMBERS[:4], "NaN", "1e9999999"],
    "date": ["0001-01-01", "9999-12-31"],
    "date-time": ["0001-01-01T00:00+23:00", "9999-12-31T23:59"],
    "string": [" ", "9" * 5000, "²", None],
}
TEXTS = ["9" * 30, "²", "nan", "-1", "1e308", "0", "9999-12-31"]
# What pages read from their address, besides their filters.
ASKED = "asset unit site kind by with key point datum duty type check bbox first_span language"


def values_for(field):
    kind = field.get("format") if field.get("format") in BY_TYPE else field.get("type")
    return BY_TYPE.get(kind, SHAPES) if "allOf" not in field else [{}, [], None]


def texts_for(parameter):
    if parameter["in"] != "query" or parameter["name"] in ("page", "page_size"):
        return []
    is_word = parameter["schema"] == {"type": "string"} or "enum" in parameter["schema"]
    return TEXTS[:2] if is_word else TEXTS


def api_requests(ids):
    schema = SchemaGenerator().get_schema(public=True)
    for path, operations in schema["paths"].items():
        name = route_of(path, ids)
        url = address(name, ids)
        yield "GET", re.sub(r"/\d+/", f"/{'9' * 30}/", url), None
        for method, operation in operations.items():
            for parameter in operation.get("parameters", ()):
                for text in texts_for(parameter):
                    yield method.upper(), f"{url}?{parameter['name']}={text}", None
            takes = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
            if component := takes.get("schema", {}).get("$ref", "").rpartition("/")[2]:
                fields = schema["components"]["schemas"][component].get("properties", {})
                sound = {k: v for k, v in body_for(name, ids).items() if k in fields}
                yield from ((method.upper(), url, json.dumps(each)) for each in (None, [], "x"))
                for field, described in fields.items():
                    for value in values_for(described):
                        yield method.upper(), url, json.dumps(sound | {field: value}, default=str)


def page_requests(ids):
    for name in READS:
        if not name.startswith("api:"):
            url = address(name, ids)
            yield "GET", re.sub(r"/\d+/", f"/{'9' * 30}/", url), None
            for text in TEXTS[:2]:
                for names in (ASKED.split(), ["page"]):
                    yield "GET", f"{url}?{'&'.join(f'{each}={text}' for each in names)}", None


def test_fuzzing_with_awkward_values(records, admin_user, browse, faults):
    client = browse(admin_user)
    client.raise_request_exception = False
    requests = list(dict.fromkeys([*api_requests(records), *page_requests(records)]))
    for method, url, body in Random(SEED).sample(requests, min(len(requests), 250 * EXAMPLES)):
        with undone():
            if client.generic(method, url, body or "", "application/json").status_code >= 500:
                faults[-1] += f"Sent: {body}"[:400]
    assert not faults, "\n".join(faults)


def test_an_enormous_number_is_refused(records, admin_user, api):
    routes, digits = api(admin_user), "9" * 5000
    answer = routes.get(f"/api/v1/findings/?inspection_id={digits[:30]}")
    assert answer.status_code == 400 or answer.json()["count"] == 0  # PostgreSQL can compare it
    answer = routes.patch(f"/api/v1/findings/{records['finding']}/", {"unit": digits})
    assert (answer.status_code, answer.json()["code"]) == (400, "invalid")


@pytest.mark.parametrize(
    ("body", "place"),
    [
        (r'{"name": "a\u0000"}', "name"),
        (r'{"findings": [{"notes": "\ud800"}]}', "findings.0.notes"),
        (r'{"\ud800": 1}', "\ufffd"),
        ('{"price_year": 9223372036854775808}', "price_year"),
        ('{"price_year": 1e999}', "price_year"),
        ('{"a":' * 30 + "1" + "}" * 30, ".".join("a" * 20)),
    ],
)
def test_json_that_no_database_takes_is_refused_by_its_place(admin_user, api, body, place):
    answer = api(admin_user).post("/api/v1/sites/", body, content_type="application/json")
    assert (answer.status_code, [*answer.json()["fields"]]) == (400, [place])


@pytest.mark.parametrize("body", ["[" * 100_000, "NaN", "9" * 5000], ids=len)
def test_json_that_python_cannot_read_is_a_parse_error(admin_user, api, body):
    answer = api(admin_user).post("/api/v1/sites/", body, content_type="application/json")
    assert (answer.status_code, answer.json()["code"]) == (400, "parse_error")


def test_a_nul_in_an_address_is_refused(admin_user, browse):
    client = browse(admin_user)
    assert [*client.get("/api/v1/assets/?site=KEL&q=a%00").json()["fields"]] == ["q"]
    for url in ("/sites/?q=%00", "/settings/a%00/"):
        answer = client.get(url)
        assert (answer.status_code, "cannot take this request" in answer.text) == (400, True)
