"""What a manager must be able to see on a tablet held upright."""

import pytest
from playwright.sync_api import expect

from tests.helpers import load, survey

UPRIGHT = {"viewport": {"width": 768, "height": 1024}, "has_touch": True}


@pytest.fixture
def server(small_server):
    return small_server


def test_the_review_comes_first_and_no_tab_or_share_is_cut_off(sign_in, wharf):
    survey("2024-06-01", "periodic", "B01,apron,,spall,4,1m2", "B02,apron,,,unseen,", approve=False)
    page = sign_in("admin", **UPRIGHT)
    page.goto(wharf.inspections.get().get_absolute_url())
    review, facts = (page.get_by_role("heading", name=name) for name in ("Review", "Facts"))
    assert review.bounding_box()["y"] < facts.bounding_box()["y"]

    page.goto("/inspections/")
    for tab in page.get_by_label("Sections").get_by_role("link").all():
        expect(tab).to_be_in_viewport(ratio=0.99)
    page.goto("/inspections/conditions/")
    expect(page.get_by_role("columnheader", name="Share seen")).to_be_in_viewport()


def test_a_bridges_grade_on_the_map_does_not_read_as_a_count(sign_in):
    load("assets", "site,code,kind,spans,lon,lat\nKEL,B1,bridge,2,121.5,24.5")
    findings = "unit,component,defect,d,e,r,u\nS1,girder,crack,3,3,4,3"
    when = {"date": "2024-06-01", "inspection": "routine"}
    load("findings", findings, site="KEL", asset="B1", approve=True, **when)
    page = sign_in("admin", **UPRIGHT)
    expect(page.locator(".map .grade")).to_have_text("3·3·4·3")
