"""Sections as TOML files."""

import codecs
import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from seismic.wharves import checking, keys
from seismic.wharves.keys import Values

#: These say where a section belongs, and are no part of it.
ADDRESS = ("site", "asset", "units", "borehole")
LARGEST_BYTES = 5 * 2**20
_SECTION_LINE = re.compile(r"\s*\[\[\s*section\s*\]\]")
_UNREADABLE = "\ufffd"


def read(content: bytes) -> list[tuple[int, Values]]:
    """Each section of a file, unchecked, with its first line: 0 if it is the whole file.

    Keys above the first `[[section]]` hold for every one that does not give its own.
    """
    text = decoded(content)
    try:
        found = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = _("This is not valid TOML: %(detail)s.") % {"detail": error}
        raise ValidationError(cause) from error
    if not found:
        raise ValidationError(_("The file is empty."))
    if _UNREADABLE in str(found):
        raise ValidationError(_("Some of the text cannot be read. Save the file as UTF-8."))
    sections = found.pop("section", None)
    if sections is None:
        return [(0, found)]
    if not (isinstance(sections, list) and all(isinstance(each, dict) for each in sections)):
        raise ValidationError(_("Begin each section with [[section]]."))
    starts = (n for n, line in enumerate(text.split("\n"), 1) if _SECTION_LINE.match(line))
    return [(next(starts, 0), found | each) for each in sections]


def read_one(content: bytes) -> Values:
    """The checked values of a file's only section, wherever it belongs."""
    sections = read(content)
    if len(sections) != 1:
        raise ValidationError(_("Give a file with one section."))
    try:
        return checking.checked(without_address(sections[0][1]))
    except ValidationError as error:
        raise ValidationError(checking.faults(error)) from error


def without_address(values: Values) -> Values:
    return {name: value for name, value in values.items() if name not in ADDRESS}


def write(values: Values, address: Mapping[str, Any]) -> str:
    layout = keys.layout(values["type"])
    lines = [_line(name, value) for name, value in address.items() if value]
    lines += ["", _line("type", values["type"]), *_lines(values, layout.keys.values())]
    for name, group in layout.lists.items():
        for row in values.get(name, ()):
            lines += ["", f"[[{name}]]", *_lines(row, group.keys)]
    return "\n".join(lines).lstrip() + "\n"


def _lines(values: Values, known: Any) -> list[str]:
    return [
        f"{_line(key.name, values[key.name]):<36} # {key.title}"
        for key in known
        if key.name in values
    ]


def _line(name: str, value: Any) -> str:
    return f"{name} = {json.dumps(value, ensure_ascii=False)}"  # JSON's values are TOML's too


def decoded(content: bytes) -> str:
    """Keys and numbers are ASCII, so a comment in an unknown code page does no harm."""
    if len(content) > LARGEST_BYTES:
        cause = _("The file is larger than %(limit)d MB. Split it.")
        raise ValidationError(cause % {"limit": LARGEST_BYTES // 2**20})
    encodings = ["utf-8-sig", "cp950"]
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in content[:200]:
        big_endian = content[0::2].count(0) > content[1::2].count(0)
        encodings = ["utf-16-be" if big_endian else "utf-16-le"]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    else:
        text = content.decode(encodings[0], "replace")
    spaced = re.sub("[\u00a0\u3000]", " ", text.rstrip("\x1a"))
    return re.sub(r"\r+\n|\r", "\n", spaced)
