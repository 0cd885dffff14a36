"""The main menu. Each app adds its entries from its `hooks` module."""

from bisect import insort
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import Promise

from core.access import Action, may_somewhere


@dataclass(frozen=True)
class MenuEntry:
    position: int
    label: str | Promise
    url_name: str
    needs: tuple[Action, ...] = ()  # any one of them


_entries: list[MenuEntry] = []


def add(entry: MenuEntry) -> None:
    insort(_entries, entry, key=lambda each: each.position)


def menu(request: HttpRequest) -> dict[str, Any]:
    """Context processor: the user's menu, and as `may` what they can do at one site or more."""
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    may = {action.value: may_somewhere(user, action) for action in Action}
    links = [
        (entry.label, reverse(entry.url_name))
        for entry in _entries
        if not entry.needs or any(may[action] for action in entry.needs)
    ]
    within = [url for _label, url in links if url != "/" and request.path.startswith(url)]
    current = max(within, key=len, default=request.path)
    return {"menu": [(label, url, url == current) for label, url in links], "may": may}
