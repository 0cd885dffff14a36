"""Rows of values to checked readings. A file, the entry grid and the API all come through here."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from assets import catalogue
from assets.codes import unit_code
from assets.models import Asset, Unit
from core.tables.cells import as_text
from inspections.instruments.models import READINGS, Reading, Survey
from inspections.tables.columns import not_one_of

Values = Mapping[str, Any]  # by the names of `Reading.names`
UnitFinder = Callable[[str], Unit]  # raises a ValidationError if it finds none


@dataclass(frozen=True)
class Problem:
    index: int  # of the row
    name: str
    cause: str


def check(
    survey: Survey, rows: Sequence[Values], find_unit: UnitFinder | None = None
) -> tuple[dict[int, Reading], list[Problem]]:
    """The good rows as unsaved readings, by their index, and what is wrong with the others."""
    find_unit = find_unit or _in_the_register(survey.asset)
    readings, problems = {}, []
    for index, values in enumerate(rows):
        try:
            readings[index] = _reading(survey, values, find_unit)
        except ValidationError as error:
            for name, causes in error.message_dict.items():
                number = values.get(name)
                colon = pgettext("after a label", ": ")
                quoted = as_text(number) + colon if isinstance(number, int | float) else ""
                problems += [Problem(index, name, quoted + cause) for cause in causes]
    at_place = defaultdict(list)
    for index, reading in readings.items():
        at_place[reading.place].append(index)
    cause = _("There is more than one reading at “%(place)s”. Which is right?")
    for index in [index for same in at_place.values() if len(same) > 1 for index in same]:
        reading = readings.pop(index)
        problems.append(Problem(index, reading.measure, cause % {"place": reading.label}))
    return readings, problems


def _reading(survey: Survey, values: Values, find_unit: UnitFinder) -> Reading:
    model = READINGS[survey.kind]
    given = {name: values[name] for name in model.names if values.get(name) not in (None, "")}
    if "unit" in given:
        given["unit"] = find_unit(given["unit"])
    if "component" in given:
        given |= _component(given["component"], given.get("member"), survey.asset)
    reading = model(survey=survey, **given)
    reading.clean_fields(exclude=["survey", "unit"])
    reading.clean()
    return reading


def _component(text: str, member: int | None, asset: Asset) -> dict[str, Any]:
    named = catalogue.find_component(text, asset.kind)
    if named is None:
        types = catalogue.components_for(asset.kind).values()
        raise ValidationError({"component": not_one_of(text, types)})
    if named.number and member and named.number != member:
        raise ValidationError({"member": _("The component's name has another number.")})
    return {"component": named.type.key, "member": member or named.number or None}


def _in_the_register(asset: Asset) -> UnitFinder:
    units = {unit.code: unit for unit in asset.units.all()}

    def find(text: str) -> Unit:
        code = unit_code(text, asset.kind)
        if code not in units and not asset.implies_unit(code):
            raise ValidationError({"unit": no_such_unit(asset, text)})
        return units.get(code) or Unit(asset=asset, code=code)

    return find


def no_such_unit(asset: Asset, text: str) -> str:
    return _("%(asset)s has no unit “%(unit)s”.") % {"asset": asset.code, "unit": text}
