"""The rules of a cross-section. A file, the form and the API all come through here."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from itertools import pairwise
from math import inf
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.figures import figure
from core.text import fold_word, tidy
from seismic.wharves import keys
from seismic.wharves.choices import SectionType
from seismic.wharves.keys import Group, Key, Values, place

_LEAST_HEIGHT_M = 0.1
_LONGEST_QUOTE = 40
_ALIASES = {"importance": {"s": "special"}}


def checked(given: Any) -> Values:
    """A section's values, typed and in order. A ValidationError has each fault under its place."""
    if not isinstance(given, Mapping):
        raise ValidationError({"type": _("Give the section as names with their values.")})
    types = {fold_word(each): each for each in SectionType.values}
    section_type = types.get(fold_word(str(given.get("type"))))
    if section_type is None:
        cause = _("Give the type of section as one of: %(choices)s.")
        raise ValidationError({"type": cause % {"choices": ", ".join(SectionType.values)}})
    checker = _Checker(keys.layout(section_type))
    return checker.check({name: value for name, value in given.items() if name != "type"})


def faults(error: ValidationError) -> list[str]:
    """Each with its place before it."""
    said = _("%(subject)s: %(text)s")
    return [
        said % {"subject": where, "text": cause}
        for where, causes in error.message_dict.items()
        for cause in causes
    ]


class _Checker:
    def __init__(self, layout: keys.Layout) -> None:
        self.layout = layout
        self.errors: dict[str, list[str]] = defaultdict(list)
        self.assumed: set[str] = set()  # the keys that were left blank, and have their defaults

    def check(self, given: Mapping[str, Any]) -> Values:
        lists = self.layout.lists
        single = {name: value for name, value in given.items() if name not in lists}
        values = {"type": self.layout.type} | self._typed(single, self.layout.keys, str)
        for name, group in lists.items():
            if rows := self._rows(group, given.get(name)):
                values[name] = rows
        self._stop_if_faulty()
        completed = self.layout.completed(values)
        self.assumed = completed.keys() - values.keys()
        self._together(completed)
        self._stop_if_faulty()
        return values

    def _stop_if_faulty(self) -> None:
        if self.errors:
            raise ValidationError(dict(self.errors))

    def _fail(self, where: str, cause: str, **levels: float) -> None:
        self.errors[where].append(cause % {name: figure(level) for name, level in levels.items()})

    def _rows(self, group: Group, rows: Any) -> list[Values]:
        if not rows and not group.required:
            return []
        is_list = isinstance(rows, list) and all(isinstance(row, Mapping) for row in rows)
        if not (is_list and 0 < len(rows) <= keys.MOST_ROWS):
            cause = _("Give from 1 to %(most)d rows. In a file, each begins with [[%(name)s]].")
            self.errors[group.name].append(cause % {"most": keys.MOST_ROWS, "name": group.name})
            return []
        columns = {key.name: key for key in group.keys}
        return [
            self._typed(row, columns, lambda name, index=index: place(group.name, index, name))
            for index, row in enumerate(rows)
        ]

    def _typed(
        self, given: Mapping[str, Any], known: Mapping[str, Key], where: Callable[..., str]
    ) -> Values:
        given = {name: value for name, value in given.items() if value is not None and value != ""}
        for name in given:
            if name not in known:
                self.errors[where(name[:_LONGEST_QUOTE])].append(self._unknown(name, known))
        values = {}
        for name, key in known.items():
            if name not in given:
                if key.required and key.default is None:
                    self._fail(where(name), _("This must be given."))
                continue
            try:
                values[name] = _value(key, given[name])
            except ValidationError as error:
                quoted = f"“{str(given[name])[:_LONGEST_QUOTE]}”"
                about = {"subject": quoted, "text": " ".join(error.messages)}
                self.errors[where(name)].append(_("%(subject)s: %(text)s") % about)
            for other in key.needs:
                if other not in given:
                    cause = _("This must be given with “%(other)s”.") % {"other": key.label}
                    self.errors[where(other)].append(cause)
        return {name: value for name, value in values.items() if value is not False}

    def _unknown(self, name: str, known: Mapping[str, Key]) -> str:
        if known is not self.layout.keys and name in self.layout.keys:
            return _("In a file, this key must come before the first line in double brackets.")
        if like := get_close_matches(name.lower(), [*known, *self.layout.lists], 1):
            return _("This type of section has no such key. Is it “%(key)s”?") % {"key": like[0]}
        return _("This type of section has no such key.")

    def _together(self, values: Values) -> None:
        if "base_m" in values:
            self._below(values, "base_m", "crown_m")
        if not self.errors:
            self._below(values, "seabed_m", "crown_m")
        if "soil" in values:
            self._water(values)
            self._soil(values)
        if "tip_m" in values:
            self._below(values, "tip_m", "seabed_m")
        self._joints(values)
        self._anchorage(values)
        self._cells(values)
        self._hazard(values)

    def _below(self, values: Values, name: str, other: str, by: float = _LEAST_HEIGHT_M) -> None:
        if name in values and other in values and values[name] > values[other] - by:
            cause = _("This must be below “%(other)s”, which is %(level)s m. Levels count upwards.")
            if values[name] < values[other]:
                cause = _("This must be at least %(by)s m below “%(other)s”, which is %(level)s m.")
            about = {"other": self.layout.keys[other].label, "level": figure(values[other])}
            self.errors[name].append(cause % (about | {"by": figure(by)}))

    def _water(self, values: Values) -> None:
        for name in ("sea_level_m", "residual_water_m"):
            if name not in values:
                self._fail(name, _("Give this level, or high and low water."))
        self._below(values, "low_water_m", "high_water_m", 0)
        if "low_water_m" not in self.errors:
            self._sea_level(values)
            self._residual_level(values)
        if values["static_surcharge_kpa"] < values["surcharge_kpa"]:
            self._fail("static_surcharge_kpa", _("This is less than in an earthquake."))

    def _sea_level(self, values: Values) -> None:
        """A fault belongs to a level that was given, never to one that was taken from it."""
        if "sea_level_m" in self.assumed:
            self._below(values, "low_water_m", "residual_water_m", 0)
        elif "residual_water_m" not in self.assumed:
            self._below(values, "sea_level_m", "residual_water_m", 0)
        elif values["sea_level_m"] > values["residual_water_m"]:
            cause = _("This is above the residual water level that the tides give, %(level)s m.")
            self._fail("sea_level_m", cause, level=round(values["residual_water_m"], 3))

    def _residual_level(self, values: Values) -> None:
        if "residual_water_m" not in self.assumed:
            self._below(values, "residual_water_m", "crown_m", 0)
        elif values["residual_water_m"] > values["crown_m"]:
            self._below(values, "high_water_m", "crown_m", 0)

    def _soil(self, values: Values) -> None:
        layers, foot = values["soil"], values["tip_m" if "tip_m" in values else "base_m"]
        if layers[0]["top_m"] != values["crown_m"]:
            cause = _("The first layer must begin at the crown, %(crown)s m.")
            self._fail(place("soil", 0, "top_m"), cause, crown=values["crown_m"])
        for index, layer in enumerate(layers):
            self._layer(index, layer)
        for index, (upper, lower) in enumerate(pairwise(layers), 1):
            where, top = place("soil", index, "top_m"), lower["top_m"]
            ends = upper.get("bottom_m", top)
            if top >= upper["top_m"]:
                cause = _("The layers overlap: this one must begin below the last, at %(top)s m.")
                self._fail(where, cause, top=upper["top_m"])
            elif top > ends:
                cause = _("Two layers overlap from %(top)s to %(bottom)s m.")
                self._fail(where, cause, top=top, bottom=max(ends, lower.get("bottom_m", ends)))
            elif top < ends:
                cause = _("There is no soil from %(top)s to %(bottom)s m.")
                self._fail(where, cause, top=ends, bottom=top)
        if (ends := layers[-1].get("bottom_m", foot)) > foot:
            cause = _("There is no soil from %(top)s to %(bottom)s m.")
            self._fail(place("soil", len(layers) - 1, "bottom_m"), cause, top=ends, bottom=foot)

    def _layer(self, index: int, layer: Values) -> None:
        if "bottom_m" in layer and layer["bottom_m"] >= layer["top_m"]:
            cause = _("A layer must end below its top. Give levels, not depths.")
            self._fail(place("soil", index, "bottom_m"), cause)
        is_sand, is_clay = bool(layer.get("friction_deg")), bool(layer.get("cohesion_kpa"))
        if is_sand == is_clay:
            cause = (
                _("This layer has both φ and c. The method takes one: φ for sand, or c for clay.")
                if is_sand
                else _("Give φ for sand, or c for clay. With neither, the soil has no equilibrium.")
            )
            self._fail(place("soil", index, "friction_deg"), cause)
        weights = layer["unit_weight"], layer["saturated_unit_weight"]
        self._saturated(place("soil", index, "saturated_unit_weight"), *weights)

    def _saturated(self, where: str, moist: float, saturated: float) -> None:
        if saturated < moist:
            self._fail(where, _("Saturated soil is no lighter than moist. Do not deduct buoyancy."))

    def _joints(self, values: Values) -> None:
        joints: Sequence[Values] = values.get("joint", ())
        above, narrowest = values["crown_m"], 0.0
        for index, joint in enumerate(joints):
            if not values["base_m"] < joint["level_m"] < above:
                cause = _("This must be below %(top)s m and above %(bottom)s m.")
                where = place("joint", index, "level_m")
                self._fail(where, cause, top=above, bottom=values["base_m"])
            width = joint.get("width_m") or values["width_m"]
            if not narrowest <= width <= values["width_m"]:
                cause = _("No block may be wider than the one under it.")
                self._fail(place("joint", index, "width_m"), cause)
            above, narrowest = min(joint["level_m"], above), min(width, values["width_m"])

    def _anchorage(self, values: Values) -> None:
        if "tie_m" not in values:
            return
        self._below(values, "tie_m", "crown_m", 0)
        if values["tie_m"] <= (middle := (values["crown_m"] + values["seabed_m"]) / 2):
            cause = _("The method needs the tie in the upper half of the wall, above %(level)s m.")
            self._fail("tie_m", cause, level=middle)
        self._below(values, "anchor_top_m", "crown_m", 0)
        self._below(values, "anchor_bottom_m", "anchor_top_m")
        self._below(values, "seabed_m", "anchor_bottom_m")
        if values.get("static_allowable_mpa", 0) > values.get("allowable_mpa", inf):
            self._fail("static_allowable_mpa", _("This is more than in an earthquake."))
        if "tie_diameter_mm" in values and "tie_breaking_kn" in values:
            self._fail("tie_breaking_kn", _("Describe a rod or a cable, not both."))

    def _cells(self, values: Values) -> None:
        if "radius_m" not in values:
            return
        if values["spacing_m"] < 2 * values["radius_m"]:
            self._fail("spacing_m", _("The cells would overlap. Give it from centre to centre."))
        weights = values["fill_unit_weight"], values["fill_saturated_unit_weight"]
        self._saturated("fill_saturated_unit_weight", *weights)

    def _hazard(self, values: Values) -> None:
        in_basin = "basin_zone" in values
        for level in ("ii", "iii"):
            given = {name for name in keys.COEFFICIENTS if f"{name}_{level}" in values}
            if in_basin:
                cause = _("In the Taipei basin only Ss of level III is given.")
                stray = given - {"ss"} if level == "iii" else given
            elif {"ss", "na"} <= given:
                cause, stray = _("Give Ss and S1, or else NA and NV."), {"na"}
            else:
                cause = _("Give Ss and S1, or else NA and NV.")
                stray = {"ss", "s1"} - given if given and "na" not in given else set()
            for name in sorted(stray):
                self._fail(f"{name}_{level}", cause)
        for name in ("ss", "s1"):
            if values.get(f"{name}_iii", inf) < (least := values.get(f"{name}_ii", 0)):
                cause = _("Level III is the rarer earthquake: this must be at least %(least)s g.")
                self._fail(f"{name}_iii", cause, least=least)


def _value(key: Key, given: Any) -> Any:
    if isinstance(given, bool) != (key.holds is bool) or isinstance(given, list | Mapping):
        raise ValidationError(
            _("Write true or false.") if key.holds is bool else _("Enter a valid value.")
        )
    if key.choices:
        by_word = {fold_word(str(each)): each for each in key.choices} | _ALIASES.get(key.name, {})
        if (word := fold_word(str(given).removesuffix(".0"))) not in by_word:
            cause = _("Give one of: %(choices)s.") % {"choices": ", ".join(map(str, key.choices))}
            raise ValidationError(cause)
        return by_word[word]
    if key.holds is bool:
        return given
    return key.form_field().clean(tidy(str(given)).replace("−", "-"))
