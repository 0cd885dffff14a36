"""The main menu. Each app adds its entries from its `hooks` module."""

from bisect import insort
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import Promise

from core.access import Action, may_somewhere


@dataclass(frozen=True, eq=False)
class MenuEntry:
    position: int
    label: str | Promise
    url_name: str
    needs: tuple[Action, ...] = ()  # any one of them
    under: str = ""  # the URL name of another entry, of which this one is then a tab
    tab: str | Promise = ""  # its name as the first of its section's tabs, if not `label`


_entries: list[MenuEntry] = []


def add(entry: MenuEntry) -> None:
    insort(_entries, entry, key=lambda each: each.position)


def menu(request: HttpRequest) -> dict[str, Any]:
    """Context processor: the user's menu, and as `may` what they can do at one site or more."""
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    may = {action.value: may_somewhere(user, action) for action in Action}
    urls = {
        entry: reverse(entry.url_name)
        for entry in _entries
        if not entry.needs or any(may[action] for action in entry.needs)
    }
    within = [
        entry
        for entry, url in urls.items()
        if request.path == url or (url != "/" and request.path.startswith(url))
    ]
    here = max(within, key=lambda entry: len(urls[entry]), default=None)
    section = here and (here.under or here.url_name)
    tabs = [entry for entry in urls if section in (entry.under, entry.url_name)]
    on_a_tab = len(tabs) > 1 and request.path in (urls[tab] for tab in tabs)
    return {
        "menu": [(e.label, url, e.url_name == section) for e, url in urls.items() if not e.under],
        "menu_tabs": [(e.tab or e.label, urls[e], e == here) for e in tabs] if on_a_tab else [],
        "may": may,
    }
