"""JSON allows values that no database takes. They are refused here, once for all routes."""

import math
import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers

MAX_DEPTH = 20
_NOT_TEXT = re.compile("[\x00\ud800-\udfff]")  # NUL, and half of a UTF-16 pair


class JSONParser(parsers.JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            body = super().parse(*args, **kwargs)
        except RecursionError as error:
            raise exceptions.ParseError(_("This is nested too deeply.")) from error
        for path, cause in _faults(body, ()):
            place = _NOT_TEXT.sub("\ufffd", ".".join(map(str, path)))
            raise exceptions.ValidationError({place: [cause]} if place else [cause])
        return body


def _faults(value: Any, path: tuple) -> Iterator[tuple[tuple, str]]:
    match value:
        case str() if _NOT_TEXT.search(value):
            yield path, _("This holds a character that is not text, such as NUL.")
        case int() if abs(value) >= 2**63:
            yield path, _("This number is too large.")
        case float() if not math.isfinite(value):  # as 1e999 is read
            yield path, _("This number is too large.")
        case dict() | list() if len(path) >= MAX_DEPTH:
            yield path, _("This is nested too deeply.")
        case dict():
            for name, each in value.items():
                yield from _faults(name, (*path, name))
                yield from _faults(each, (*path, name))
        case list():
            for index, each in enumerate(value):
                yield from _faults(each, (*path, index))
