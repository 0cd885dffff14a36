"""Where on a unit a finding is: a member such as B3, or X and Y in metres."""

import re
from dataclasses import dataclass
from functools import lru_cache

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.catalogue import BRIDGE_COMPONENTS, COMPONENTS, HARBOUR_COMPONENTS, ComponentType
from core.text import fold

_NUMBER = r"(-?\d+(?:\.\d+)?)m?"
_CLEAN_XY = re.compile(rf"x={_NUMBER}[,;、]?y={_NUMBER}")
_ROUGH_XY = re.compile(rf"\W*x[=:]*{_NUMBER}\W*y[=:]*{_NUMBER}\W*")
_MEMBER = re.compile(r"([a-z]{0,2})-?(\d{0,3})")


@dataclass(frozen=True)
class Location:
    number: int = 0  # of the member
    place: str = ""  # on the member, in the form in which two inspections are compared
    rough: bool = False  # X and Y with a slip in their spelling
    names_other: ComponentType | None = None  # the mark is another component type's

    def doubt(self, text: str, component: ComponentType) -> str:
        if self.rough:
            return _("“%(text)s” is kept as written, and read as %(place)s.") % {
                "text": text,
                "place": self.place,
            }
        if self.names_other:
            cause = _(
                "“%(text)s” names a member of type %(other)s, but the component is %(component)s. "
                "It is kept as written, on no particular member."
            )
            return cause % {"text": text, "other": self.names_other, "component": component}
        return ""


@lru_cache(maxsize=4096)
def read_location(text: str, component_type: str) -> Location:
    component, folded = COMPONENTS[component_type], fold(text)
    if match := _ROUGH_XY.fullmatch(folded):
        place = f"X={float(match[1]):g}, Y={float(match[2]):g}"
        return Location(place=place, rough=not _CLEAN_XY.fullmatch(folded))
    if match := _MEMBER.fullmatch(folded):
        mark, number = match[1], int(match[2] or 0)
        if mark in ("", component.mark.lower(), component.code.lower()):
            if not component.single:
                return Location(number)
            return Location(place=folded if number > 1 else "")
        alike = BRIDGE_COMPONENTS if component_type in BRIDGE_COMPONENTS else HARBOUR_COMPONENTS
        other = next((each for each in alike.values() if each.mark.lower() == mark), None)
        if other and component.mark:
            return Location(place=folded, names_other=other)
    return Location(place=folded)


def member_number(component_type: str, location: str, *stated: int | None) -> int:
    """The member that a finding is on, from its location and from any number stated with it."""
    if COMPONENTS[component_type].single:
        return 1
    numbers = {n for n in (read_location(location, component_type).number, *stated) if n}
    if len(numbers) > 1:
        cause = _("The member and the location disagree: they name members %(numbers)s.")
        raise ValidationError(
            {"location": cause % {"numbers": ", ".join(map(str, sorted(numbers)))}}
        )
    return numbers.pop() if numbers else 0
