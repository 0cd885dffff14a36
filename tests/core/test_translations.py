import re

import pytest

from config.catalogs import messages_in, read_catalog
from config.translations import APPS

PLACEHOLDER = re.compile(r"%\(\w+\)[.\d]*[sdf]|\{\w+\}")


@pytest.mark.parametrize("app", APPS)
def test_every_message_is_translated_with_its_placeholders(app):
    chinese = {(m.id, m.context): m.string for m in read_catalog(app) if m.id}
    assert set(chinese) == set(messages_in(app)), "run `make messages`"
    for (english, _context), text in chinese.items():
        assert text, english
        assert sorted(PLACEHOLDER.findall(text)) == sorted(PLACEHOLDER.findall(english)), english


@pytest.mark.parametrize("app", APPS)
def test_chinese_has_full_width_brackets_but_in_formulas(app):
    for message in (m for m in read_catalog(app) if m.id):
        assert not re.search(r"(?<![/+]) \(|[一-鿿]\(", message.string), message.string


def test_apps_agree_on_shared_messages():
    """Django merges the catalogues, so one app's wording would silently replace another's."""
    first = {}
    for message in (m for app in APPS for m in read_catalog(app) if m.id):
        assert first.setdefault((message.id, message.context), message.string) == message.string


@pytest.mark.parametrize(
    ("accepted", "word"), [("zh-TW", "登入"), ("en-GB", "Sign in"), ("fr", "登入"), ("", "登入")]
)
def test_the_browser_chooses_the_language(client, db, accepted, word):
    assert (
        f"<h1>{word}</h1>"
        in client.get("/accounts/login/", headers={"Accept-Language": accepted}).text
    )
