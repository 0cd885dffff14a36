"""Whatever narrows a list shows on its page, in words."""

import re
from html import unescape

import pytest
from django.utils.html import strip_tags


def tags(page):
    found = re.findall(r'<a class="button linked" href="(.*?)".*?>(.*?)</a>', page.text)
    return {unescape(words): unescape(url) for url, words in found}


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("/inspections/?asset=W1&date_to=2020-01-31", ["Asset: W1", "On or before: 2020-01-31"]),
        ("/instruments/?date_from=2020-01-31", ["On or after: 2020-01-31"]),
        (
            "/inspections/defects/?scheme=harbour&component=apron",
            ["Scheme: Harbour 1–4", "Component: Apron"],
        ),
        ("/inspections/conditions/?year=2021", ["At the end of the year: 2021"]),
        ("/schedule/assignments/?mine=true", ["My assignments: Yes"]),
        ("/changes/?filed_under=assets.asset:1", ["History of one record: asset"]),
        ("/changes/?filed_under=nonsense", ["History of one record: nonsense"]),
        ("/jobs/?kind=annual&scheduled=false", ["Kind: Annual loss", "Scheduled: No"]),
        ("/retrofits/?ids=71,72", ["Chosen assets: 2"]),
        ("/inspections/", []),
    ],
)
def test_a_filter_with_no_field_is_named(wharf, manager, browse, url, shown):
    assert list(tags(browse(manager).get(url))) == shown


def test_a_choice_shows_its_label_in_chinese_and_keeps_its_key(wharf, manager, browse):
    page = browse(manager, "zh-hant").get("/inspections/defects/?component=apron")
    assert list(tags(page)) == ["構件：岸肩"]
    assert 'type="hidden" name="component" value="apron"' in page.text


def test_a_tag_removes_only_its_own_filter(wharf, manager, browse):
    page = browse(manager).get("/inspections/?site=KEL&asset=W1&page=1")
    assert tags(page) == {"Asset: W1": "/inspections/?site=KEL"}


def test_a_bad_value_says_why_nothing_matches(wharf, manager, browse):
    assert "Enter a valid date" in strip_tags(browse(manager).get("/inspections/?date_to=x").text)


@pytest.mark.parametrize(("asked", "shown"), [("kel", "KEL 基隆港"), ("ZZZ", "ZZZ")])
def test_the_site_field_shows_the_site_that_is_asked_for(wharf, manager, browse, asked, shown):
    assert f'"{asked}" selected>{shown}<' in browse(manager).get(f"/assets/?site={asked}").text
