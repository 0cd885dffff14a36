"""Parts of a page that a later app adds to an earlier app's page."""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe


@dataclass(frozen=True)
class Panel:
    position: int
    template: str
    context: Callable[[HttpRequest, Any], dict[str, Any] | None]  # None leaves the panel out


_panels: defaultdict[str, list[Panel]] = defaultdict(list)


def add(place: str, panel: Panel) -> None:
    insort(_panels[place], panel, key=lambda each: each.position)


def render(place: str, request: HttpRequest, record: object) -> SafeString:
    parts = [
        render_to_string(panel.template, context, request)
        for panel in _panels[place]
        if (context := panel.context(request, record)) is not None
    ]
    return mark_safe("".join(parts))  # each part is a rendered template
