import pytest

from tests.helpers import load


@pytest.fixture
def bridge(site):
    """B1: four spans of 25, 42.5, 40 and 40 m."""
    load("assets", "site,code,kind,span_layout,lon,lat\nKEL,B1,bridge,25+1@42.5+2@40,120.7,24")
    return site.assets.get(code="B1")


@pytest.fixture
def rate():
    """Loads an approved periodic inspection of B1. Each row is unit,component,defect,grade."""

    def make(*rows):
        content = "\n".join(["unit,component,defect,grade", *rows])
        when = {"date": "2020-01-01", "inspection": "periodic", "approve": True}
        load("findings", content, site="KEL", asset="B1", **when)

    return make


@pytest.fixture
def edit(browse, manager):
    """Opens a form as the manager, changes some of its fields, and saves it."""

    def save(path, **typed):
        pages = browse(manager)
        shown = {field.name: field.value() for field in pages.get(path).context["form"]}
        return pages.post(path, {k: v for k, v in (shown | typed).items() if v is not None})

    return save
