import re

import pytest
from django.core.management import call_command
from django.test import Client

from core.models import Change, Grant, Token, User


def fetch(token):
    return Client().get("/api/v1/sites/", headers={"Authorization": f"Bearer {token}"})


@pytest.fixture
def token(manager, browse):
    page = browse(manager).post("/accounts/", {"name": "script"})
    return re.search(r'id="token">([^<]+)<', page.text)[1]


def test_a_token_opens_the_api_and_is_stored_only_as_a_hash(token):
    assert [site["code"] for site in fetch(token).json()["results"]] == ["KEL"]
    assert token not in str(list(Token.objects.values())) + str(list(Change.objects.values()))


def test_a_revoked_token_is_refused(token, manager, inspector, browse):
    revoke = f"/accounts/tokens/{Token.objects.get().pk}/revoke/"
    assert browse(inspector).post(revoke).status_code == 404
    browse(manager).post(revoke)
    assert (fetch(token).status_code, fetch(token).json()["code"]) == (401, "authentication_failed")


def test_an_inactive_users_token_is_refused(token):
    User.objects.update(is_active=False)
    assert fetch(token).status_code == 401


def test_an_administrator_grants_a_role_and_the_log_shows_it(site, admin_user, browse):
    newcomer = User.objects.create_user("newcomer", password="a secret")
    form = {"username": "newcomer", "is_active": "on", "grants-0-site": site.pk}
    form |= {"grants-TOTAL_FORMS": 1, "grants-INITIAL_FORMS": 0, "grants-0-role": "planner"}
    browse(admin_user).post(f"/admin/core/user/{newcomer.pk}/change/", form)
    assert Grant.objects.get(user=newcomer).role == "planner"
    line = Change.objects.get()
    assert (line.username, line.site, line.after["role"]) == ("admin", site, "planner")


def test_an_administrator_creates_and_edits_a_site(admin_user, browse):
    pages, facts = browse(admin_user), {"code": "TXG", "currency": "TWD", "price_year": 2024}
    address = pages.post("/sites/new/", facts).url
    pages.post(f"{address}edit/", facts | {"name": "臺中港", "seen_version": 1})
    assert "臺中港" in pages.get("/sites/?q=txg").text
    assert "Another site has this code" in pages.post("/sites/new/", facts | {"code": "txg"}).text


def test_an_administrator_creates_a_user_who_can_sign_in(admin_user, browse, client):
    form = {"username": "wang", "password1": "a long phrase", "password2": "a long phrase"}
    form |= {"grants-TOTAL_FORMS": 0, "grants-INITIAL_FORMS": 0}
    browse(admin_user).post("/admin/core/user/add/", form)
    assert client.login(username="wang", password="a long phrase")
    assert "password" not in Change.objects.get().after


def test_reloading_the_page_makes_no_second_token(token, manager, browse):
    page = browse(manager).post("/accounts/", {"name": "script"})
    assert ("You have a token of this name" in page.text, Token.objects.count()) == (True, 1)


@pytest.mark.parametrize("kept", ["is_active", "is_superuser"])
def test_the_only_administrator_stays_one(admin_user, browse, kept):
    form = {"username": "admin", kept: "on", "grants-TOTAL_FORMS": 0, "grants-INITIAL_FORMS": 0}
    pages, address = browse(admin_user), f"/admin/core/user/{admin_user.pk}/change/"
    other = User.objects.create_superuser("other", is_active=False)
    assert "the only administrator" in pages.post(address, form).text
    assert User.objects.get(is_active=True, is_superuser=True) == admin_user

    User.objects.update(is_active=True)
    pages.post(address, form)
    assert User.objects.get(is_active=True, is_superuser=True) == other


def test_a_password_cannot_be_turned_off(admin_user, browse):
    off = {"usable_password": "false", "unset-password": "on"}
    page = browse(admin_user).post(f"/admin/core/user/{admin_user.pk}/password/", off)
    assert User.objects.get().has_usable_password()
    assert ("Change password: admin" in page.text, "LDAP" in page.text) == (True, False)


def test_the_pages_of_users_show_roles_in_the_words_of_the_rest(admin_user, manager, browse):
    pages = browse(admin_user)
    listed = pages.get("/admin/core/user/").text
    assert re.findall(r'"field-roles">([^<]*)', listed) == ["Administrator", "KEL Manager"]
    edited = pages.get(f"/admin/core/user/{manager.pk}/change/").text
    assert "superuser status" not in (listed + edited).lower()


def test_an_administrator_made_by_the_command_is_in_the_log(admin_user):
    call_command("createsuperuser", username="second", email="", interactive=False)
    line = Change.objects.get()
    assert (line.label, line.username, line.after["is_superuser"]) == ("second", "", True)
