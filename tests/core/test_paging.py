import re

import pytest

from assets import paging
from assets.models import Asset, Component, Unit
from assets.views.lists import PartList
from core.lookups import among, distinct_values, ids_of
from tests.helpers import load, survey


@pytest.fixture
def register(site):
    load("assets", "site,code,kind\n" + "\n".join(f"KEL,W{n},wharf" for n in range(160, 0, -1)))


def links(page):
    [pages] = re.findall(r'<nav class="pages".*?</nav>', page.text, re.DOTALL)
    return {words: url for url, words in re.findall(r'href="(.*?)">(.*?)</a>', pages)}


def test_either_end_of_a_list_is_one_click_away(register, manager, browse):
    client = browse(manager)
    assert links(client.get("/assets/")) == {"Next": "?page=2", "Last page": "?page=last"}
    last = client.get("/assets/?kind=wharf&page=last")
    assert [each.code for each in last.context["object_list"]] == [f"W{n}" for n in range(151, 161)]
    assert links(last) == {"First page": "?kind=wharf", "Previous": "?kind=wharf&amp;page=3"}


@pytest.mark.parametrize(("asked", "shown"), [("5", 4), ("9" * 30, 4), ("x", 1), ("0", 1)])
def test_a_page_that_is_not_there_gives_one_that_is(register, manager, browse, asked, shown):
    assert browse(manager).get(f"/assets/?page={asked}").context["page_obj"].number == shown


def test_the_apis_pages_hold_each_record_once_and_in_order(register, manager, browse):
    client, codes, url = browse(manager), [], "/api/v1/assets/?page_size=7"
    while url:
        page = client.get(url).json()
        codes, url = codes + [each["code"] for each in page["results"]], page["next"]
    assert codes == [f"W{n}" for n in range(1, 161)]


def test_more_ids_than_a_statement_takes_parameters(register):
    some = ids_of(Asset.objects.filter(code__in=["W1", "W2"]))
    assert Asset.objects.filter(among("pk", [*some, *range(-300_000, 0)])).count() == 2
    assert not Asset.objects.filter(among("pk", [])).exists()


def test_distinct_values(site):
    assert distinct_values(Asset, "kind") == []
    load("assets", "site,code,kind\nKEL,A,wharf\nKEL,B,bridge\nKEL,C,wharf")
    assert distinct_values(Asset, "kind") == ["bridge", "wharf"]


@pytest.mark.parametrize(("path", "model"), [("units", Unit), ("components", Component)])
@pytest.mark.parametrize("near", [1, 3, 500])
def test_pages_of_parts_are_those_of_the_sorted_list(
    register, manager, browse, monkeypatch, path, model, near
):
    """W2 has no parts, so that a look among the first assets sometimes finds too few."""
    monkeypatch.setattr(paging, "NEAR_THE_END", near)
    monkeypatch.setattr(PartList, "paginate_by", 1 if near == 1 else 2)
    for n in (1, *range(3, 19), 159):
        found = (f"B0{unit},apron,,crack,2,1m" for unit in range(1, n % 3 + 3))
        survey("2020-01-01", "routine", *found, asset=f"W{n}", create=True)
    client, listed, number = browse(manager), [], 1
    while number:
        page = client.get(f"/assets/{path}/?site=kel&page={number}").context["page_obj"]
        listed, number = [*listed, *page], page.has_next() and number + 1
    assert listed == list(model.objects.all())
    assert len(listed) > 40
