"""Filters that a link sets, and for which the page has no field. It shows them as tags."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _


class Linked(forms.HiddenInput):
    """For a value that is a key. `words` gives what to show for it, or nothing if it is unknown."""

    def __init__(self, words: Callable[[str], Any]) -> None:
        super().__init__()
        self.words = words


@dataclass(frozen=True)
class Tag:
    field: forms.BoundField
    words: Any
    without: str  # the address of the list without this filter


def in_force(form: forms.Form, request: HttpRequest) -> Iterator[Tag]:
    for field in form.hidden_fields():
        if field.value():
            rest = request.GET.copy()
            for name in (field.html_name, "page"):
                rest.pop(name, None)
            yield Tag(field, _words(field) or field.value(), f"{request.path}?{rest.urlencode()}")


def _words(field: forms.BoundField) -> Any:
    if field.errors:
        return None
    widget, cleaned = field.field.widget, field.form.cleaned_data.get(field.name)
    if isinstance(widget, Linked):
        return widget.words(str(cleaned))
    if isinstance(cleaned, bool):
        return _("Yes") if cleaned else _("No")
    if isinstance(cleaned, list):  # of ids, which mean nothing to the reader
        return len(cleaned)
    return dict(getattr(field.field, "choices", ())).get(cleaned)
