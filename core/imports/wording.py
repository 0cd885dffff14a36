"""A load's messages name the command's options. On the page they name its fields instead."""

import re
from typing import Any

from django.forms import BaseForm
from django.utils.translation import gettext as _

# Not at the start of a quotation, which is the file's own text.
_OPTION = re.compile(
    r'(?<![\w“「-])--(?:mapping ".*?="|(?P<name>[a-z]+(?:-[a-z]+)*)(?: (?P<value>[a-z]+))?)'
)


def on_the_page(cause: str, form: BaseForm) -> str:
    def field_for(match: re.Match[str]) -> str:
        if not match["name"]:
            return _quoted(_("Matched columns"))
        if (field := form.fields.get(match["name"].replace("-", "_"))) is None:
            return match[0]
        if not (value := match["value"]):
            return _quoted(field.label)
        choices = dict(getattr(field.widget, "choices", ()))
        return f"{_quoted(field.label)} {choices.get(value, value)}"

    return _OPTION.sub(field_for, cause)


def outcome_on_the_page(outcome: dict[str, Any], form: BaseForm) -> dict[str, Any]:
    return outcome | {
        key: [each | {"cause": on_the_page(each["cause"], form)} for each in outcome[key]]
        for key in ("problems", "warnings")
    }


def _quoted(label: object) -> str:
    return _("“%(label)s”") % {"label": label}
