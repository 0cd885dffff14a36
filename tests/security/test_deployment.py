from urllib.error import HTTPError

import pytest
from django.test import Client

PROBE = """
from django.test import Client
plain = Client(HTTP_HOST="caisson.lan")
proxied = plain.get("/accounts/login/", headers={"X-Forwarded-Proto": "https"})
print(proxied.status_code, proxied["Strict-Transport-Security"].split(";")[0])
print(proxied.cookies["csrftoken"]["secure"], plain.get("/assets/").url)
print(plain.get("/health/").status_code)
"""


def test_with_an_https_address_the_deployment_checks_pass(installation):
    installation.env["CAISSON_PUBLIC_URL"] = "https://caisson.lan"
    said = installation.run("check", "--deploy", "--fail-level", "DEBUG").stdout
    assert "no issues (0 silenced)" in said
    installation.run("migrate")
    assert installation.python(PROBE).splitlines() == [
        "200 max-age=31536000",
        "True https://caisson.lan/assets/",
        "200",
    ]


def test_behind_a_proxy_the_real_server_counts_each_client_apart(installation):
    installation.env["CAISSON_PUBLIC_URL"] = "https://caisson.lan"

    def status(client):
        headers = {"Authorization": "Bearer wrong", "X-Forwarded-For": client}
        with pytest.raises(HTTPError) as refusal:
            server.get("/api/v1/sites/", **headers)
        return refusal.value.code

    with installation.serving("--web-only") as server:
        assert [status("192.0.2.1") for _each in range(21)] == [401] * 20 + [429]
        assert status("192.0.2.2") == 401


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/accounts/login/", 200),
        ("/admin/login/", 200),
        ("/static/core/icon.svg", 200),
        ("/field/worker.js", 200),
        ("/?q=%00", 400),
        ("/api/v1/", 401),
        ("/nowhere/", 404),
    ],
)
def test_every_answer_has_the_policy(client, db, path, status):
    answer = client.get(path)
    assert answer.status_code == status
    policy = dict(part.split(" ", 1) for part in answer["Content-Security-Policy"].split("; "))
    assert policy["script-src"] == policy["style-src"] == policy["connect-src"] == "'self'"
    assert policy["default-src"] == policy["frame-ancestors"] == policy["base-uri"] == "'none'"


def test_so_do_a_server_error_and_a_wrong_host(db, settings):
    client = Client(raise_request_exception=False, headers={"Accept-Language": "en"})
    wrong_host = client.get("/", HTTP_HOST="other.example")
    settings.LOGIN_URL = "no-such-route"
    for answer, status in ((wrong_host, 400), (client.get("/"), 500)):
        assert (answer.status_code, "Something went wrong" in answer.text) == (status, True)
        assert "default-src 'none'" in answer["Content-Security-Policy"]
