import os
from pathlib import Path

import pytest
from django.test import Client
from django.utils import translation
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from core.models import Grant, Site, User
from tests.helpers import load
from tests.installation import new_installation
from tests.servers import MissingProgram, program

NOT_SHIPPED = "These files are not shipped"

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI installs every program that the tests need, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI") and NOT_SHIPPED not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture(scope="session")
def needs():
    """The path of a program. Without it the test is skipped, and the summary says why."""

    def find(*names):
        try:
            return program(*names)
        except MissingProgram as missing:
            pytest.skip(str(missing))

    return find


@pytest.fixture(scope="session")
def outside():
    """The folder of other people's files, which the project may read but does not ship."""
    folder = os.environ.get("CAISSON_OUTSIDE_DATA")
    if not folder:
        pytest.skip(f"{NOT_SHIPPED}: set CAISSON_OUTSIDE_DATA to the folder that holds them")
    return Path(folder)


@pytest.fixture
def installation(tmp_path, needs):
    needs("ps")
    with new_installation(tmp_path) as made:
        yield made


@pytest.fixture
def site(db):
    return Site.objects.create(code="KEL", name="基隆港", price_year=2020)


@pytest.fixture
def user(site):
    """Makes a user with one role at one site."""

    def make(role, at=site, name=None):
        made = User.objects.create_user(name or f"{role}-{at.code}")
        Grant.objects.create(user=made, site=at, role=role)
        return made

    return make


@pytest.fixture
def inspector(user):
    return user("inspector")


@pytest.fixture
def manager(user):
    return user("manager")


@pytest.fixture
def browse():
    """Makes a client for the pages, signed in."""

    def make(who, language="en"):
        client = Client(headers={"Accept-Language": language})
        client.force_login(who)
        return client

    return make


@pytest.fixture
def api():
    def make(who):
        client = APIClient(headers={"Accept-Language": "en"})
        client.default_format = "json"
        client.force_authenticate(who)
        return client

    return make


@pytest.fixture
def wharf(site):
    """W1: an open pier of two units, 10 m and 30 m long."""
    load(
        "assets", "site,code,name,kind,structure_type,lon,lat\nKEL,W1,西1號,wharf,pier,121.74,25.14"
    )
    load("units", "site,asset,unit,length_m\nKEL,W1,B01,10\nKEL,W1,B02,30")
    return site.assets.get()
