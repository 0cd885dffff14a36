"""Messages say how to get past a refusal, in the words of the command or of the page."""

import re
import shlex

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from assets.models import Asset
from core.imports.models import Import
from core.imports.wording import on_the_page
from core.tables.loading import loaders
from tests.helpers import load, refusal

FINDINGS = "asset,unit,date,inspection,component,grade\nW9,B1,2020-01-02,periodic,beam,1"


def send(client, kind, content):
    file = SimpleUploadedFile("a.csv", content.encode())
    return client.post(f"/files/load/{kind}/", {"file": file, "site": "KEL"})


@pytest.mark.parametrize(("language", "marks"), [("en", "“”"), ("zh-hant", "「」")])
def test_the_page_and_its_bad_lines_name_the_tick_box(manager, browse, language, marks):
    client = browse(manager)
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = language
    page = send(client, "findings", FINDINGS)
    lines = client.get(f"{Import.objects.get().get_absolute_url()}bad-lines.csv").getvalue()
    with translation.override(language):
        box = f"{marks[0]}{page.context['form']['create'].label}{marks[1]}"
    for text in (page.text, lines.decode()):
        assert box in text
        assert "--create" not in text


@pytest.mark.parametrize(
    ("cause", "shown"),
    [
        (
            "(--decimal point or --decimal comma)",
            "(“Decimal mark” 1,234.5 or “Decimal mark” 1.234,5)",
        ),
        ("State --encoding big5.", "State “Encoding” big5."),
        ("(--site, --date-order dmy)", "(“Site”, “Order of dates” 31/12/2014)"),
        ("“--site” is not a--site --word", "“--site” is not a--site --word"),
    ],
)
def test_values_are_worded_as_their_choices_and_other_text_is_left(cause, shown):
    assert on_the_page(cause, loaders["assets"].form_class()()) == shown


@pytest.mark.parametrize("header", ["全長,總長", "length_m,length_m"])
def test_two_headings_for_one_column_are_told_apart_as_the_message_says(manager, browse, header):
    content = f"site,code,kind,{header}\nKEL,B1,bridge,10,20"
    [error] = refusal("assets", content)
    _option, mapping = shlex.split(re.search(r"\((--mapping .*)\)", error)[1])
    load("assets", content, mapping=[mapping])
    assert Asset.objects.get().length_m == 10
    assert "“Not used” (“Matched columns”)." in send(browse(manager), "assets", content).text
