"""Component types, defect types and unit templates, from `data/catalogue.toml`."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from core.text import fold, fold_word, in_language

_DATA = tomllib.loads((Path(__file__).parent / "data" / "catalogue.toml").read_text("utf-8"))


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


@dataclass(frozen=True, kw_only=True)
class DefectType(Term):
    measure: str


@dataclass(frozen=True, kw_only=True)
class ComponentType(Term):
    code: str
    weight: float
    defects: tuple[str, ...]
    mark: str = ""
    single: bool = False
    under_water: bool = False

    def words(self) -> tuple[str, ...]:
        return (*super().words(), self.code)

    def member_code(self, number: int) -> str:
        return f"{self.code}{number:02d}" if number else self.code


IMPORTANCE_FACTORS: Mapping[str, float] = _DATA["importance"]
DEFECTS = {key: DefectType(key, **entry) for key, entry in _DATA["defects"].items()}
COMPONENTS = {
    key: ComponentType(
        key, **entry | {"defects": (*_DATA["defect_groups"][entry["defects"]], "other")}
    )
    for key, entry in _DATA["components"].items()
}

_DEFECT_WORDS = {fold_word(word): each for each in DEFECTS.values() for word in each.words()}
_COMPONENT_WORDS = {fold_word(word): each for each in COMPONENTS.values() for word in each.words()}


def component_choices() -> list[tuple[str, str]]:
    return [(key, str(each)) for key, each in COMPONENTS.items()]


def defect_choices() -> list[tuple[str, str]]:
    return [(key, str(each)) for key, each in DEFECTS.items()]


@cache
def template(kind: str, structure_type: str) -> Mapping[str, int]:
    """How many members of each component type a unit is taken to have."""
    templates = _DATA["templates"].get(kind, {})
    return templates.get("any", {}) | templates.get(structure_type, {})


@cache
def possible_components(kind: str, structure_type: str = "") -> tuple[str, ...]:
    """The component types that a unit can have. One of unknown type can have any of its kind's."""
    templates = _DATA["templates"].get(kind, {})
    types = [structure_type] if structure_type in templates else templates
    return tuple(key for key in COMPONENTS if any(key in template(kind, each) for each in types))


@dataclass(frozen=True)
class NamedComponent:
    type: ComponentType
    number: int | None = None
    structure_type: str = ""  # what the name suggests of the unit


@cache
def find_component(text: str) -> NamedComponent | None:
    """Read `beam`, `梁`, `面版-梁`, `BM03` or `KEL-W14-B10-BM03`."""
    if found := _COMPONENT_WORDS.get(fold_word(text)):
        return NamedComponent(found)
    group, _dash, name = fold(text).rpartition("-")
    if group in _DATA["groups"] and (found := _COMPONENT_WORDS.get(fold_word(name))):
        return NamedComponent(found, structure_type=_DATA["groups"][group])
    if numbered := re.fullmatch(r"(\D+?)#?(\d{1,3})", name):
        found = _COMPONENT_WORDS.get(fold_word(numbered[1]))
        if found and (not group or numbered[1] == found.code.lower()):
            return NamedComponent(found, int(numbered[2]))
    return None


def find_defect(text: str) -> DefectType | None:
    return _DEFECT_WORDS.get(fold_word(text))
