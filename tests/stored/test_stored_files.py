"""Exports that users already hold must go on loading. Add files here; never change them.

Between them these use every column and every term, by English name and by label.
"""

import csv
from pathlib import Path

import pytest

from core.tables.headings import Vocabulary
from core.tables.loading import loaders
from core.text import spellings
from tests.helpers import exported, load

HERE = Path(__file__).parent


@pytest.mark.parametrize("form", ["names", "en", "zh-hant"])
def test_stored_exports_load_whole(db, form):
    for kind in ("assets", "units", "findings"):
        load(kind, (HERE / f"{kind}.{form}.csv").read_bytes(), approve=True)
        with (HERE / f"{kind}.names.csv").open(encoding="utf-8-sig") as file:
            expected = list(csv.DictReader(file))
        assert [{name: row[name] for name in expected[0]} for row in exported(kind)] == expected


def test_a_heading_names_its_column_with_brackets_of_either_width():
    bracketed = [
        (Vocabulary(loader.columns), column, label)
        for loader in loaders.values()
        for column in loader.columns
        for label in spellings(column.label)
        if "（" in label
    ]
    assert "防落長度（cm）" in [label for _words, _column, label in bracketed]
    for words, column, label in bracketed:
        narrow = label.replace("（", " (").replace("）", ")")
        assert words.meaning(narrow) == words.meaning(label) == (column, "")
