from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.models import Site
from planning.models import Price
from planning.queries import BookLine

_EDITED = ("unit_price", "price_year", "source")


class BookForm(forms.Form):
    """All of a site's prices at once."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, site: Site, lines: Sequence[BookLine], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.site, self.lines = site, lines
        for line in lines:
            for name in _EDITED:
                stored: Any = Price._meta.get_field(name)
                field = self.fields[_key(line, name)] = stored.formfield(required=False)
                field.validators += stored.validators if name != "source" else []
                field.widget.attrs["aria-label"] = f"{line.name}: {field.label}"
                if line.own and line.usable:  # one in another currency must be typed anew
                    field.initial = getattr(line.own, name)
            self.fields[_key(line, "price_year")].widget.attrs["placeholder"] = site.price_year

    def rows(self) -> Iterator[tuple[BookLine, list[forms.BoundField]]]:
        for line in self.lines:
            yield line, [self[_key(line, name)] for name in _EDITED]

    def clean(self) -> None:
        if self.data and not all(_key(line, "unit_price") in self.data for line in self.lines):
            # A blank takes a price away, so a field that is missing must not pass for one.
            self.add_error(None, _("The form came back incomplete. Open it again."))

    def wanted(self) -> dict[str, dict[str, Any]]:
        """By treatment, for those that have a price."""
        return {
            line.treatment.key: {name: self.cleaned_data[_key(line, name)] for name in _EDITED}
            | {"currency": self.site.currency}
            for line in self.lines
            if self.cleaned_data[_key(line, "unit_price")] is not None
        }


def _key(line: BookLine, name: str) -> str:
    return f"{line.treatment.key}-{name}"
