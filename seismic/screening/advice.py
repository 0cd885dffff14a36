"""The retrofit methods for a deficiency, with their cautions, in the active language."""

from collections.abc import Collection
from dataclasses import dataclass

from core.text import in_language
from seismic.screening.methods.facts import read
from seismic.screening.wording import REASONS

_CATALOGUE = read("retrofits")
#: The conditions of a method's caution that the screening can tell.
_UNSUITED_BY = {
    "frp_jacket": ("single_column", "river", "lap_splices"),
    "isolation": ("liquefiable", "soft_ground", "tall_piers", "single_span"),
}


@dataclass(frozen=True)
class Method:
    method: str
    label: str
    caution: str
    unsuited_by: list[str]  # what is known of this bridge that speaks against it


@dataclass(frozen=True)
class Remedies:
    deficiency: str
    methods: list[Method]


def remedies(deficiency: str, conditions: Collection[str] = ()) -> Remedies:
    """`conditions` are those of `wording.REASONS` that hold for the bridge."""
    cautions = _CATALOGUE["cautions"]
    methods = [
        Method(
            key,
            in_language(_CATALOGUE["methods"][key]),
            in_language(cautions[key]) if key in cautions else "",
            [str(REASONS[each]) for each in _UNSUITED_BY.get(key, ()) if each in conditions],
        )
        for key in _CATALOGUE["deficiencies"][deficiency]
    ]
    return Remedies(deficiency, methods)
