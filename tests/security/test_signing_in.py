from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.models import F
from django.test import Client, RequestFactory
from django.urls import reverse

from core import services
from core.access import OPERATOR
from core.errors import Locked
from core.models import Change, User
from core.security import throttle
from core.security.addresses import client_address
from core.security.models import Failure

RIGHT, OFFICE, HOME = "the right phrase", "192.0.2.1", "198.51.100.7"
PAGES = ["/accounts/login/", "/admin/login/", "/accounts/login/?next=/field/"]


@pytest.fixture
def wang(db):
    return User.objects.create_superuser("wang", password=RIGHT)


def browser(address=OFFICE):
    return Client(REMOTE_ADDR=address, headers={"Accept-Language": "en"})


def sign_in(client, password=RIGHT, username="wang", page=PAGES[0], **headers):
    return client.post(page, {"username": username, "password": password}, headers=headers)


def fail(times, client=None, **given):
    client = client or browser()
    return [sign_in(client, "wrong", **given).status_code for _each in range(times)]


def let_pass(minutes):
    Failure.objects.update(at=F("at") - timedelta(minutes=minutes))


@pytest.mark.parametrize("page", PAGES)
def test_after_five_failures_even_the_right_password_must_wait(wang, page):
    assert fail(6, page=page) == [200] * 5 + [429]
    for each in PAGES:
        client = browser()
        answer = sign_in(client, page=each)
        assert answer.status_code == 429
        assert "Try again in 15 min" in answer.text
        assert 14 * 60 < int(answer["Retry-After"]) <= 15 * 60
        assert "_auth_user_id" not in client.session


def test_a_lock_ends_however_often_it_is_tried(wang):
    fail(5)
    let_pass(14)
    assert fail(10) == [429] * 10
    let_pass(1)
    assert sign_in(browser()).status_code == 302
    assert not Failure.objects.exists()


def test_a_name_that_is_no_users_is_answered_alike_and_is_not_kept(db, caplog):
    assert fail(6, username="my password") == [200] * 5 + [429]
    assert "my password" not in str(list(Failure.objects.values())) + caplog.text


def test_signing_in_forgives_ones_own_slips_and_no_others(wang):
    User.objects.create_user("lin", password=RIGHT)
    fail(4)
    fail(4, username="lin")
    assert sign_in(browser()).status_code == 302
    assert fail(2) == [200, 200]
    assert fail(2, username="lin") == [200, 429]


def test_one_persons_failures_leave_colleagues_and_other_places_alone(wang):
    User.objects.create_user("lin", password=RIGHT)
    fail(60)
    assert sign_in(browser(), username="lin").status_code == 302
    assert sign_in(browser(HOME)).status_code == 302


def test_one_user_tried_from_many_places_is_locked_but_for_their_own_browser(wang):
    own = browser()
    sign_in(own)
    for host in range(20):
        assert fail(1, browser(f"203.0.113.{host}")) == [200]
    assert sign_in(browser(HOME)).status_code == 429
    assert sign_in(own).status_code == 302


def test_many_users_tried_from_one_office_lock_it_but_for_their_own_browsers(wang):
    own, other = browser(), browser()
    sign_in(own)
    own.post("/accounts/logout/")
    for number in range(50):
        assert fail(1, other, username=f"user{number}") == [200]
    assert sign_in(other).status_code == 429
    assert sign_in(own).status_code == 302


def test_a_known_browser_has_five_tries_for_its_own_user_until_the_password_changes(wang):
    lin, own = User.objects.create_user("lin", password=RIGHT), browser()
    sign_in(own)
    assert fail(6, own) == [200] * 5 + [429]
    own.cookies[f"known_{lin.pk}"] = own.cookies[f"known_{wang.pk}"].value
    wang.set_password("another phrase")
    wang.save()
    Failure.objects.all().delete()
    fail(1, own)
    fail(1, own, username="lin")
    assert [each.way for each in Failure.objects.all()] == ["password", "password"]


def test_the_old_password_cannot_be_guessed_from_an_open_session(wang):
    client = browser()
    client.force_login(wang)

    def change(old):
        form = {"old_password": old, "new_password1": "a new phrase"}
        return client.post("/accounts/password/", form | {"new_password2": "a new phrase"})

    assert [change("wrong").status_code for _each in range(5)] == [200] * 5
    assert change(RIGHT).status_code == 429
    let_pass(15)
    assert change(RIGHT).status_code == 302
    fail(5)
    assert sign_in(client, "a new phrase").status_code == 302  # the browser is known


def test_wrong_tokens_are_limited_and_do_not_stop_right_ones_or_passwords(wang):
    client, right = browser(), services.issue_token(OPERATOR, wang, "script")

    def fetch(token):
        return client.get("/api/v1/sites/", headers={"Authorization": f"Bearer {token}"})

    assert [fetch(number).status_code for number in range(21)] == [401] * 20 + [429]
    assert (fetch("x").json()["code"], fetch("x").has_header("Retry-After")) == ("throttled", True)
    assert fetch(right).status_code == 200
    assert sign_in(client).status_code == 302


def test_attempts_at_the_same_moment_get_no_more_tries(transactional_db):
    def attempt(_number):
        try:
            throttle.count(Failure(way="password", address=OFFICE, digest="wang"))
        except Locked:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(12) as threads:
        together = sum(threads.map(attempt, range(24)))
    assert together <= 5
    assert together + sum(map(attempt, range(9))) == 5


@pytest.mark.parametrize("way", ["page", "api", "command"])
def test_an_administrator_sees_a_lock_and_lifts_it(wang, admin_user, browse, api, way):
    fail(5)
    if way == "page":
        pages = browse(admin_user)
        assert f"<td>wang</td><td>{OFFICE}</td>" in pages.get("/security/").text
        pages.post("/security/unlock/", {"username": "wang", "address": OFFICE})
    elif way == "api":
        [lock] = api(admin_user).get("/api/v1/locks/").json()
        assert (lock["username"], lock["address"]) == ("wang", OFFICE)
        assert api(admin_user).post("/api/v1/locks/unlock/", {}).status_code == 400
        api(admin_user).post("/api/v1/locks/unlock/", {"address": OFFICE})
    else:
        call_command("unlock", stdout=(listed := StringIO()))
        assert listed.getvalue().startswith(f"wang\t{OFFICE}\tpassword\t")
        call_command("unlock", "wang")
    assert sign_in(browser()).status_code == 302
    assert Change.objects.get().label == f"wang {OFFICE}"


def test_behind_a_proxy_clients_are_told_apart_and_cannot_choose_their_address(wang, settings):
    settings.TRUSTED_PROXIES = ["127.0.0.1"]
    proxy = browser("127.0.0.1")
    for claim in range(5):
        fail(1, proxy, X_Forwarded_For=f"203.0.113.{claim}, {OFFICE}")
    assert sign_in(proxy, X_Forwarded_For=OFFICE).status_code == 429
    assert sign_in(proxy, X_Forwarded_For=HOME).status_code == 302


@pytest.mark.parametrize(
    ("peer", "forwarded", "client"),
    [
        (OFFICE, HOME, OFFICE),  # no proxy of ours
        ("10.0.0.2", "", "10.0.0.2"),
        ("10.0.0.2", f"{HOME}, {OFFICE}, 10.0.0.3", OFFICE),
        ("10.0.0.2", f"{HOME}, unknown", "10.0.0.2"),
        ("10.0.0.2", f"{OFFICE}:51234", OFFICE),
        ("::ffff:10.0.0.2", "[2001:db8:0:7::9]:443", "2001:db8:0:7::/64"),
        ("::1", "", "::1"),
        ("", HOME, ""),
    ],
)
def test_the_clients_address(settings, peer, forwarded, client):
    settings.TRUSTED_PROXIES = ["10.0.0.0/24"]
    request = RequestFactory().get("/", REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR=forwarded)
    assert client_address(request) == client


@pytest.mark.parametrize("by", ["admin", "wang", ""], ids=["administrator", "user", "command"])
def test_a_new_password_is_logged_and_serves_at_once(wang, admin_user, browse, monkeypatch, by):
    new = "another long phrase"
    assert fail(6, browser(HOME))[-1] == 429
    if by == "admin":
        pages, address = browse(admin_user), f"/admin/core/user/{wang.pk}/password/"
        pages.post(address, {"password1": new, "password2": "a slip"})  # which changes nothing
        assert (Change.objects.count(), Failure.objects.count()) == (0, 5)
        pages.post(address, {"password1": new, "password2": new})
    elif by == "wang":
        form = {"old_password": RIGHT, "new_password1": new, "new_password2": new}
        browse(wang).post(reverse("password_change"), form)
    else:
        monkeypatch.setattr("getpass.getpass", lambda prompt: new)
        call_command("changepassword", "wang")
    assert sign_in(browser(HOME), new).status_code == 302
    line = Change.objects.get()
    assert (line.username, line.label, line.after) == (by, "wang", {"password": "***"})
    assert "<dt>Password</dt>" in browse(admin_user).get("/changes/").text


def test_a_mistyped_name_is_not_taken_for_done(wang):
    with pytest.raises(CommandError, match="no user “Wang”"):
        call_command("unlock", "Wang")
    with pytest.raises(CommandError, match="The administrators are: wang"):
        call_command("changepassword", "Wang")
