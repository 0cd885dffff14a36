"""Revoking. tests/core/test_accounts.py has making a token, and revoking it on one's own page."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from core import services
from core.access import OPERATOR
from core.models import Token


@pytest.fixture
def works(client, manager, inspector):
    """Says which of three tokens still open the API."""
    owners = {"first": manager, "second": manager, "other": inspector}
    secrets = {name: services.issue_token(OPERATOR, user, name) for name, user in owners.items()}
    return lambda: [
        name
        for name, secret in secrets.items()
        if client.get("/api/v1/sites/", HTTP_AUTHORIZATION=f"Bearer {secret}").status_code == 200
    ]


def id_of(name):
    return Token.objects.get(name=name).pk


def test_the_api_lists_and_revokes_ones_own_tokens_and_makes_none(works, manager, api):
    routes = api(manager)
    listed = routes.get("/api/v1/tokens/").json()["results"]
    assert [token["name"] for token in listed] == ["second", "first"]
    assert set(listed[0]) == {"id", "username", "name", "created_at"}
    assert routes.post("/api/v1/tokens/", {"name": "more"}).status_code == 405
    assert routes.delete(f"/api/v1/tokens/{id_of('other')}/").status_code == 404
    assert routes.delete(f"/api/v1/tokens/{id_of('first')}/").status_code == 204
    assert works() == ["second", "other"]


def test_an_administrator_revokes_anyones(works, admin_user, api, browse):
    revoke = f"/security/tokens/{id_of('first')}/revoke/"
    assert revoke in browse(admin_user).get("/security/").text
    browse(admin_user).post(revoke)
    api(admin_user).delete(f"/api/v1/tokens/{id_of('other')}/")
    assert works() == ["second"]


def test_the_command_lists_and_revokes(works, manager):
    call_command("token", manager.username, "--list", stdout=(listed := StringIO()))
    ids = {line.split("\t")[2]: line.split("\t")[0] for line in listed.getvalue().splitlines()}
    with pytest.raises(CommandError, match="has no token"):
        call_command("token", manager.username, "--revoke", id_of("other"))
    call_command("token", manager.username, "--revoke", ids["second"])
    assert works() == ["first", "other"]
    call_command("token", manager.username, "--revoke", "all")
    assert works() == ["other"]
