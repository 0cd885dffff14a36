import pytest
from django.test import Client

from core import first_start
from core.models import Change, User

PASSWORD = "tide tables 2024"
CHIEF = {"username": "chief", "password1": PASSWORD, "password2": PASSWORD}


@pytest.fixture
def visitor(db):
    return Client(headers={"Accept-Language": "en"})


def test_the_sign_in_page_leads_to_creating_the_administrator_once(visitor, home):
    assert 'href="/setup/"' in visitor.get("/", follow=True).text
    page = visitor.get("/setup/")
    code = (home / "setup-code").read_text()
    assert code not in page.text
    assert (home / "setup-code").stat().st_mode & 0o777 == 0o600

    done = visitor.post("/setup/", {**CHIEF, "code": code}, follow=True)
    assert "The administrator is created" in done.text
    assert 'href="/setup/"' not in done.text
    assert Change.objects.get().label == "chief"
    assert not (home / "setup-code").exists()

    again = visitor.post("/setup/", {**CHIEF, "username": "second", "code": code})
    assert (again.url, User.objects.count()) == ("/accounts/login/", 1)
    visitor.post("/accounts/login/", {"username": "chief", "password": PASSWORD})
    assert visitor.get("/admin/core/user/").status_code == 200


@pytest.mark.parametrize("code", ["", " ", "0" * 32, "設定碼"])
def test_whoever_comes_first_without_the_code_gets_nothing(visitor, code):
    answer = visitor.post("/setup/", {**CHIEF, "code": code})
    assert list(answer.context["form"].errors) == ["code"]
    assert not User.objects.exists()


def test_a_weak_password_is_refused_and_the_code_still_serves(visitor):
    weak = {"password1": "password", "password2": "password", "code": first_start.code()}
    assert "too common" in visitor.post("/setup/", CHIEF | weak).text
    visitor.post("/setup/", {**CHIEF, "code": weak["code"]})
    assert User.objects.get().is_superuser
