"""The options of a load as the pages ask for them, and the correction of its matched columns."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _

from core.access import is_administrator
from core.imports.models import Import
from core.imports.services import is_mapping_kept, target
from core.models import Site
from core.tables import blanks
from core.tables.loading import Loader, LoadOptions

_FIND_THE_HEADER = ("encoding", "sheet", "header_line")


def options_form(request: HttpRequest, loader: type[Loader], initial: Any) -> LoadOptions:
    data, files = (request.POST, request.FILES) if request.method == "POST" else (None, None)
    form = loader.form_class()(data, files, initial=initial)
    form.fields.pop("mapping", None)
    if "site" not in form.fields:
        return form
    if is_administrator(request.user):  # who may also type the code of a new site
        form.fields["site"].widget.attrs |= {"list": "site-codes", "placeholder": form.no_site}
    else:
        sites = Site.objects.visible_to(request.user, loader.action)
        choices = [("", form.no_site), *((site.code, str(site)) for site in sites)]
        form.fields["site"].widget = forms.Select(choices=choices)
    return form


def with_file(form: LoadOptions, loader: type[Loader]) -> LoadOptions:
    chooser = forms.FileInput({"accept": ",".join(loader.suffixes)})
    form.fields["file"] = forms.FileField(label=_("File"), widget=chooser)
    return form


def given(form: LoadOptions) -> dict[str, Any]:
    """The options as they were typed."""
    return {field.name: field.data for field in form if field.data and field.name != "file"}


def arranged(form: LoadOptions) -> dict[str, Any]:
    folded = [name for name in (*form.about_the_file, "header_line") if name in form.fields]
    main = [field for field in form if field.name not in ("file", "dry_run", *folded)]
    return {
        "form": form,
        "main_fields": [field for field in main if field.widget_type != "checkbox"],
        "switches": [field for field in main if field.widget_type == "checkbox"],
        "file_fields": [form[name] for name in folded],
        "file_fields_used": any(form[name].value() for name in folded),
    }


class MappingForm(forms.Form):
    """A column and a unit for each heading that the last check found."""

    def __init__(self, record: Import, data: Any = None) -> None:
        super().__init__(data)
        self.record = record
        self.shown = record.shown_columns()
        columns = blanks.columns_of(record.loader)
        choices = [
            ("", _("Not used")),
            *((c.name, f"{c.label}{' *' if c.required else ''}") for c in columns),
        ]
        for number, each in enumerate(self.shown):
            if each["fixed"]:
                continue
            self.fields[f"column-{number}"] = forms.ChoiceField(
                choices=choices,
                required=False,
                initial=each["column"],
                widget=forms.Select({"aria-label": each["heading"]}),
            )
            label = _("Unit of “%(heading)s”") % each
            self.fields[f"unit-{number}"] = forms.CharField(
                required=False, initial=each["unit"], widget=forms.TextInput({"aria-label": label})
            )
        is_kept = is_mapping_kept(record)
        how_to_forget = _("They are kept until you forget them, on the page for sending a file.")
        self.fields["keep_mapping"] = forms.BooleanField(
            label=_("Keep my corrections for files with these headings"),
            required=False,
            initial=is_kept,
            help_text=how_to_forget if is_kept else "",
        )

    def rows(self) -> Iterator[dict[str, Any]]:
        for number, each in enumerate(self.shown):
            parts = () if each["fixed"] else ("column", "unit")
            yield each | {f"{part}_field": self[f"{part}-{number}"] for part in parts}

    def mapping(self, options: dict[str, Any]) -> dict[str, str]:
        """The corrections so far. They lapse if the options now point at another header."""
        was = self.record.options
        if any(str(options.get(name, "")) != str(was.get(name, "")) for name in _FIND_THE_HEADER):
            return {}
        if not self.shown:  # the last check was cancelled
            return was.get("mapping", {})
        found = {}
        for number, each in enumerate(self.shown):
            if f"column-{number}" in self.data and not each["fixed"]:
                chosen = [self.cleaned_data[f"{part}-{number}"] for part in ("column", "unit")]
                if each["mapped"] or chosen != [each["column"], each["unit"]]:
                    found[each["heading"]] = target(*chosen)
        return found
