"""Component types and defect types, from `data/catalogue.toml`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

from assets.choices import Kind
from core import datafiles
from core.text import fold, fold_word, in_language

_DATA = datafiles.read("assets", "catalogue")


@dataclass(frozen=True)
class Term:
    key: str
    en: str
    zh: str
    aliases: tuple[str, ...] = ()

    def __str__(self) -> str:
        return in_language({"en": self.en, "zh": self.zh})

    def words(self) -> tuple[str, ...]:
        return (self.key, self.en, self.zh, *self.aliases)


_Term = TypeVar("_Term", bound=Term)


@dataclass(frozen=True, kw_only=True)
class DefectType(Term):
    measure: str


@dataclass(frozen=True, kw_only=True)
class ComponentType(Term):
    code: str
    weight: float  # as shipped: `ratings.parameters.weights` has those in force
    defects: tuple[str, ...]
    material: str  # the group of defects that it can have
    mark: str = ""
    single: bool = False
    under_water: bool = False
    per_bridge: bool = False

    def words(self) -> tuple[str, ...]:
        return (*super().words(), self.code)

    def member_code(self, number: int) -> str:
        return f"{self.code}{number:02d}" if number else self.code


def _component_types(table: str) -> dict[str, ComponentType]:
    types = {}
    for key, entry in _DATA[table].items():
        defects = (*_DATA["defect_groups"][entry["defects"]], "other")
        types[key] = ComponentType(key, material=entry["defects"], **entry | {"defects": defects})
    return types


def _by_word(terms: Mapping[str, _Term]) -> dict[str, _Term]:
    return {fold_word(word): each for each in terms.values() for word in each.words()}


IMPORTANCE_FACTORS: Mapping[str, float] = _DATA["importance"]
DEFECTS = {key: DefectType(key, **entry) for key, entry in _DATA["defects"].items()}
HARBOUR_COMPONENTS, BRIDGE_COMPONENTS = map(_component_types, ("components", "bridge_components"))
COMPONENTS = HARBOUR_COMPONENTS | BRIDGE_COMPONENTS

_DEFECT_WORDS = _by_word(DEFECTS)
# "Deck" and "kerb" are one thing on a wharf and another on a bridge. Each prefers its own.
_ON_BRIDGES = _by_word(HARBOUR_COMPONENTS) | _by_word(BRIDGE_COMPONENTS)
_IN_HARBOURS = _by_word(BRIDGE_COMPONENTS) | _by_word(HARBOUR_COMPONENTS)


def components_for(kind: str) -> Mapping[str, ComponentType]:
    return BRIDGE_COMPONENTS if kind == Kind.BRIDGE else HARBOUR_COMPONENTS


def component_choices() -> list[tuple[str, str]]:
    return [(key, str(each)) for key, each in COMPONENTS.items()]


def defect_choices() -> list[tuple[str, str]]:
    return [(key, str(each)) for key, each in DEFECTS.items()]


@dataclass(frozen=True)
class NamedComponent:
    type: ComponentType
    number: int | None = None
    structure_type: str = ""  # what the name suggests of the unit


@cache
def find_component(text: str, kind: str = "") -> NamedComponent | None:
    """Read `beam`, `梁`, `面版-梁`, `BM03` or `KEL-W14-B10-BM03`, on an asset of this kind."""
    words = _ON_BRIDGES if kind == Kind.BRIDGE else _IN_HARBOURS
    if found := words.get(fold_word(text)):
        return NamedComponent(found)
    group, _dash, name = fold(text).rpartition("-")
    if group in _DATA["groups"] and (found := words.get(fold_word(name))):
        return NamedComponent(found, structure_type=_DATA["groups"][group])
    if numbered := re.fullmatch(r"(\D+?)#?(\d{1,3})", name):
        found = words.get(fold_word(numbered[1]))
        if found and (not group or numbered[1] == found.code.lower()):
            return NamedComponent(found, int(numbered[2]))
    return None


def find_defect(text: str) -> DefectType | None:
    return _DEFECT_WORDS.get(fold_word(text))
