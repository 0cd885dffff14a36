"""The options of a load, declared once for the command, the page and the API."""

import codecs
import json
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.tables.cells import CellType, Code, Label
from core.tables.notation import BadCell, Notation
from core.text import tidy


class CellField(forms.CharField):
    """An option that is spelled as a cell of its column would be."""

    def __init__(self, cell_type: CellType, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)
        self.cell_type = cell_type

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.cell_type.read(text, Notation()) if text else None
        except BadCell as error:
            raise ValidationError(str(error)) from error


class MappingField(forms.Field):
    """Headings and their columns: a dictionary, its JSON, or lines of `heading=column`."""

    widget = forms.HiddenInput

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)

    def to_python(self, value: Any) -> dict[str, str]:
        try:
            if isinstance(value, str) and value.lstrip().startswith("{"):
                value = json.loads(value)
            elif not isinstance(value, Mapping):
                lines = value.splitlines() if isinstance(value, str) else value or ()
                value = dict(line.rsplit("=", 1) for line in lines if line.strip())
            return {tidy(heading): tidy(column or "") for heading, column in value.items()}
        except (ValueError, TypeError, AttributeError, RecursionError) as error:
            raise ValidationError(_("Write each as heading=column.")) from error


class LoadOptions(forms.Form):
    #: Rarely needed, so the page folds them away.
    about_the_file: Sequence[str] = ("encoding", "sheet", "decimal", "date_order")
    #: What it means to choose no site.
    no_site: Label = _("As the file shows")

    site = CellField(Code(), label=_("Site"), help_text=_("For rows that name no site."))
    skip_bad = forms.BooleanField(label=_("Skip bad lines and load the rest"), required=False)
    dry_run = forms.BooleanField(label=_("Check only"), required=False)
    encoding = forms.CharField(
        label=_("Encoding"), required=False, help_text=_("UTF-8, UTF-16 and Big5 need none.")
    )
    sheet = forms.CharField(label=_("Sheet"), required=False)
    decimal = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[("", _("As the file shows")), ("point", "1,234.5"), ("comma", "1.234,5")],
    )
    date_order = forms.ChoiceField(
        label=_("Order of dates"),
        required=False,
        choices=[
            ("", _("As the file shows")),
            ("dmy", "31/12/2014"),
            ("mdy", "12/31/2014"),
            ("roc", _("99/12/31, in ROC years")),
        ],
    )

    def clean_encoding(self) -> str:
        name = self.cleaned_data["encoding"]
        try:
            if name:
                "".encode(name)  # refuses codecs that are not text encodings, such as zlib
                name = codecs.lookup(name).name
        except (LookupError, ValueError) as error:
            raise ValidationError(_("No encoding has this name.")) from error
        return "cp950" if name == "big5" else name  # Windows' Big5 has more characters


class PositionOptions(LoadOptions):
    """For a table with positions. Mix it with other options: `class X(PositionOptions, Y)`."""

    about_the_file: Sequence[str] = ("crs", *LoadOptions.about_the_file)

    crs = forms.CharField(
        label=_("Coordinate system"),
        required=False,
        help_text=_("An EPSG code, such as 3826, if the file names none."),
    )


class WholeFileOptions(LoadOptions):
    """For a file that is no table, and so has no sheets, decimal marks or dates to explain."""

    about_the_file: Sequence[str] = ()
    encoding = sheet = decimal = date_order = None  # type: ignore[assignment]


class HeaderOptions(forms.Form):
    """Added to the options of every kind of table."""

    header_line = forms.IntegerField(label=_("Line of the header"), required=False, min_value=1)
    mapping = MappingField(
        label=_("Column mapping"),
        help_text=_("Which column a heading is: 全長=length_m, or 備註= for none."),
    )
