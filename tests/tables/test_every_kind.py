"""What holds for each kind of table that is registered, whichever app it is from."""

from collections import defaultdict

import pytest
from django.urls import reverse
from django.utils import translation

from core.models import Change
from core.tables import blanks, exporting, files, writer
from core.tables.header import Spelling, find_header
from core.tables.loading import loaders
from core.tables.report import Report
from seismic.screening.models import VibrationUnit
from tests.helpers import export_file, load
from tests.security.routes import make_records

TABLES = [name for name, loader in loaders.items() if loader.is_table()]
WAYS = [("csv", "en", False), ("csv", "en", True), ("xlsx", "zh-hant", True)]
MORE = {
    "hazard": "pga,return_period\n0.1,50\n0.3,475",
}


@pytest.fixture
def records(db):
    """One of everything."""
    return make_records()


@pytest.mark.parametrize("kind", TABLES)
def test_each_heading_of_a_template_names_its_column(kind):
    loader = loaders[kind]
    for file_format, language, in_words in WAYS:
        with translation.override(language):
            content = writer.write(blanks.sheets(loader), file_format, in_words=in_words)
        grids = files.grids(content, "", Report(""))
        header = find_header(grids, loader.columns, Spelling(), Report(""), loader.layout)
        assert [each.column for each in header.headings] == blanks.columns_of(loader)


@pytest.mark.usefixtures("records")
def test_each_export_loads_back_with_no_change():
    VibrationUnit.objects.update(code="U1")
    for kind, content in MORE.items():
        load(kind, content, site="KEL")
    logged, outcomes = Change.objects.count(), defaultdict(set)
    for kind in TABLES:
        assert kind in exporting.exports
        for file_format, language, in_words in WAYS:
            with translation.override(language):
                report = load(kind, export_file(kind, file_format, in_words=in_words))
            outcomes[kind] |= {outcome for _records, outcome in report.counts}
    assert outcomes == {kind: {"unchanged"} for kind in TABLES}
    assert Change.objects.count() == logged


def test_each_kind_has_a_page_to_go_on_to():
    assert all(reverse(loader.page) for loader in loaders.values())


def test_the_files_page_offers_every_kind(browse, admin_user, site):
    page = browse(admin_user).get("/files/").text
    assert [kind for kind in loaders if f"/files/load/{kind}/" not in page] == []
    assert [kind for kind in exporting.exports if f"/{kind}.csv" not in page] == []
