import re

import pytest
from django.urls import reverse

from core.models import Grant, Site


@pytest.fixture
def listed(site, user, admin_user, browse):
    """Lin views and inspects at KEL, and manages TXG. Wu manages both."""
    other = Site.objects.create(code="TXG")
    lin, wu = user("viewer", name="lin"), user("manager", name="wu")
    for who, at, role in (
        (lin, site, "inspector"),
        (lin, other, "manager"),
        (wu, other, "manager"),
    ):
        Grant.objects.create(user=who, site=at, role=role)

    def page(at="", role=""):
        asked = {"grants__site__id__exact": at, "grants__role__exact": role, "_facets": "True"}
        address = reverse("admin:core_user_changelist")
        return browse(admin_user).get(
            address, {key: value for key, value in asked.items() if value}
        )

    return page


def counts(page):
    return {label: int(n) for label, n in re.findall(r">([^<>]+) \((\d+)\)</a>", page.text)}


def test_the_site_and_the_role_are_of_one_grant(site, listed):
    assert [each.username for each in listed(site.pk, "manager").context["cl"].result_list] == [
        "wu"
    ]


def test_the_counts_are_of_users(site, listed):
    assert counts(listed()).items() >= {"KEL 基隆港": 2, "TXG": 2, "Manager": 2}.items()
    both = counts(listed(site.pk, "manager"))
    assert (
        both.items() >= {"KEL 基隆港": 1, "TXG": 2, "Manager": 1, "Viewer": 1, "Planner": 0}.items()
    )
    assert counts(listed(site.pk))["No"] == 2  # the last such choice: not administrators


def test_a_site_that_is_no_id_is_refused(listed):
    assert listed("KEL").status_code == 302
