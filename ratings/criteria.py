"""The harbour criteria in force: their limits, their wording, and the grade that they suggest."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from assets import catalogue
from core import parameters
from core.figures import figure
from core.parameters import Group, Parameter, Values
from core.text import in_language, lazy_name
from ratings.methods.criteria import CRITERIA, STEPS, suggested_grade

_LIMITS = {
    "small_m2": _("Grade 3 from (m²)"),
    "large_m2": _("Grade 4 over (m²)"),
    "narrow_mm": _("Grade 3 over (mm)"),
    "wide_mm": _("Grade 4 over (mm)"),
    "many_per_m2": _("Grade 3 from (cracks per m²)"),
    "shallow_cm": _("Grade 3 from (cm)"),
    "deep_cm": _("Grade 4 over (cm)"),
    "area_m2": _("Area (m²)"),
    "width_cm": _("Width (cm)"),
    "depth_cm": _("Depth (cm)"),
}
_RISING = (("small_m2", "large_m2"), ("narrow_mm", "wide_mm"), ("shallow_cm", "deep_cm"))
_LANGUAGES = {"en": "English", "zh": "中文"}
_PLACEHOLDER = re.compile(r"\{(\w*)\}")


def _parameters(defect: str) -> Iterator[Parameter]:
    limit = parameters.number(0.001, 100_000)
    for name, shipped in CRITERIA[defect]["limits"].items():
        label = format_lazy("{} {{{}}}", _LIMITS[name], name)
        yield Parameter(name, label, shipped, limit, _("Limits"), provisional=False)
    text = partial(forms.CharField, max_length=300, widget=forms.Textarea({"rows": 1}))
    for grade, words in CRITERIA[defect]["wording"].items():
        for language, name in _LANGUAGES.items():
            label = format_lazy("{} {} · {}", _("Grade"), grade, name)
            key = f"wording_{grade}_{language}"
            yield Parameter(key, label, words[language], text, _("Wording"), provisional=False)


def _check(values: Values) -> None:
    for low, high in _RISING:
        if low in values and values[low] >= values[high]:
            raise ValidationError({high: _("Grade 4 must start above grade 3.")})
    for key, text in values.items():
        for name in _PLACEHOLDER.findall(str(text)):
            if name not in values.keys() & _LIMITS:
                raise ValidationError({key: _("No limit is called “%(name)s”.") % {"name": name}})


GROUPS = {
    defect: parameters.register(
        Group(
            f"criteria-{defect}",
            _("Criteria"),
            lazy_name(catalogue.DEFECTS[defect]),
            _(
                "Measurements suggest a harbour grade, and the inspector decides. The limits are "
                "those of breakwaters; using them for wharves is provisional. A name in braces "
                "stands for that limit. A change applies to findings recorded after it."
            ),
            list(_parameters(defect)),
            _check,
        )
    )
    for defect in CRITERIA
}


def applies(component: str, defect: str) -> bool:
    """A limit for cracks in concrete says nothing of a crack in steel."""
    material = catalogue.COMPONENTS[component].material
    return defect in CRITERIA and material in CRITERIA[defect]["materials"]


def suggestion(component: str, defect: str, measured: Mapping[str, float | None]) -> str:
    if not applies(component, defect) or suggested_grade(defect, measured) is None:
        return ""
    return str(suggested_grade(defect, measured, GROUPS[defect].values()))


def described() -> dict[str, dict[str, Any]]:
    """By defect, what a form needs to word the grades and to suggest one with no server."""
    found = {}
    for defect, group in GROUPS.items():
        values = group.values()
        found[defect] = {
            "components": [key for key in catalogue.HARBOUR_COMPONENTS if applies(key, defect)],
            "wording": {grade: _wording(values, grade) for grade in CRITERIA[defect]["wording"]},
            "steps": [
                [{"measurement": m, "from" if reach else "over": values[k]} for m, reach, k in step]
                for step in STEPS.get(defect, ())
            ],
        }
    return found


def _wording(values: Values, grade: str) -> str:
    text = in_language({each: values[f"wording_{grade}_{each}"] for each in _LANGUAGES})
    return _PLACEHOLDER.sub(lambda name: figure(values[name[1]]), text)
