"""`make messages`: brings each app's Chinese catalogue in step with its code and templates."""

import ast
from collections.abc import Iterator
from io import BytesIO
from typing import Any

from babel.messages import Catalog, extract, pofile
from django.utils.translation.template import templatize

from config.translations import APPS, catalog_path, folder_of

MessageId = str | tuple[str, ...]
OPTIONS: Any = {"parse_template_string": True}
KEYWORDS = {**extract.DEFAULT_KEYWORDS, "gettext_lazy": None, "pgettext_lazy": ((1, "c"), 2)}


def messages_in(app: str) -> Iterator[tuple[MessageId, str | None]]:
    """Yield the id and context of every translatable string of an app."""
    apart = {folder_of(other) for other in APPS if other.startswith(f"{app}.")}
    apart.add(folder_of(app) / "migrations")
    for path in sorted(folder_of(app).rglob("*")):
        if path.suffix not in (".py", ".html", ".js") or apart.intersection(path.parents):
            continue
        source = path.read_text(encoding="utf-8")
        if path.suffix == ".html":
            source = "\n".join(line.strip() for line in templatize(source).splitlines())
        elif path.suffix == ".py":
            source += "".join(f"\n{each}" for each in _within_f_strings(source))
        reading = ("javascript", {"t": None}) if path.suffix == ".js" else ("python", KEYWORDS)
        found = extract.extract(reading[0], BytesIO(source.encode()), reading[1], options=OPTIONS)
        for _line, message, _comments, context in found:
            yield message, context


def _within_f_strings(source: str) -> Iterator[str]:
    """Their expressions, which Babel does not read on Python 3.11."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FormattedValue):
            yield ast.unparse(node.value)


def read_catalog(app: str) -> Catalog:
    path = catalog_path(app)
    return pofile.read_po(BytesIO(path.read_bytes())) if path.exists() else Catalog()


def update() -> None:
    known = {(m.id, m.context): m.string for app in APPS for m in read_catalog(app) if m.string}
    for app in APPS:
        catalog = Catalog(locale="zh_Hant")
        for message, context in messages_in(app):
            catalog.add(message, known.get((message, context), ""), context=context)
        if not len(catalog):
            continue
        body = BytesIO()
        pofile.write_po(body, catalog, omit_header=True, sort_output=True, width=0)
        catalog_path(app).parent.mkdir(parents=True, exist_ok=True)
        catalog_path(app).write_bytes(HEADER + body.getvalue().rstrip() + b"\n")
        print(f"{app}: {sum(not m.string for m in catalog if m.id)} to translate")


# Written as it stands: Babel's own header has a time stamp that would change on every run.
HEADER = rb"""msgid ""
msgstr ""
"Language: zh_Hant\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=1; plural=0;\n"

"""

if __name__ == "__main__":
    update()
