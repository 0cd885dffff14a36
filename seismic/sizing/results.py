"""What measured movement comes to, for a unit and for a wharf."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.choices import OperatingStatus
from seismic.sizing.methods.usability import Limits, Usability, limits_for, usability, worst
from seismic.sizing.models import Movement

LABELS = {
    Usability.USABLE.value: pgettext_lazy("after an earthquake", "Usable"),
    Usability.NOT_COVERED.value: pgettext_lazy("after an earthquake", "Not covered by the table"),
    Usability.RESTRICTED.value: pgettext_lazy("after an earthquake", "Restricted use"),
    Usability.NOT_USABLE.value: pgettext_lazy("after an earthquake", "Not usable"),
}
_MEASURES = {"movement_cm", "settlement_cm"}
_TAGS = {
    Usability.USABLE: "done",
    Usability.NOT_COVERED: "undetermined",
    Usability.RESTRICTED: "one_year",
    Usability.NOT_USABLE: "emergency",
}


class _Judged(ABC):
    """Show one with `sizing/usability.html`."""

    @property
    @abstractmethod
    def usability(self) -> Usability: ...

    @property
    @abstractmethod
    def is_complete(self) -> bool: ...

    @property
    def _is_qualified(self) -> bool:
        return self.usability == Usability.USABLE and not self.is_complete

    @property
    def label(self) -> str:
        return str(_("Usable as far as measured") if self._is_qualified else LABELS[self.usability])

    @property
    def tag(self) -> str:
        """The class of its tag on a page."""
        return "provisional" if self._is_qualified else _TAGS[self.usability]


@dataclass(frozen=True)
class UnitResult(_Judged):
    movement: Movement

    @property
    def structure_type(self) -> str:
        unit = self.movement.unit
        return (
            unit and unit.structure_type
        ) or self.movement.survey.inspection.asset.structure_type

    @property
    def water_depth_m(self) -> float | None:
        return self.movement.water_depth_m or self.movement.survey.water_depth_m

    @property
    def largest_cm(self) -> float:
        return max(self.movement.movement_cm or 0, self.movement.settlement_cm or 0)

    @property
    def limits(self) -> Limits | None:
        return limits_for(self.structure_type, self.water_depth_m)

    @property
    def usability(self) -> Usability:
        return usability(self.structure_type, self.water_depth_m, self.largest_cm)

    @property
    def measured(self) -> set[str]:
        return {name for name in _MEASURES if getattr(self.movement, name) is not None}

    @property
    def is_complete(self) -> bool:
        return self.measured == _MEASURES

    @property
    def severity(self) -> tuple[int, float]:
        return self.usability.rank, self.largest_cm


@dataclass(frozen=True)
class Result(_Judged):
    """Of a wharf: the worst of its units that were measured, which are one or more."""

    units: Sequence[UnitResult]
    unit_count: int  # in the register

    @property
    def usability(self) -> Usability:
        return worst(each.usability for each in self.units)

    @property
    def governing(self) -> UnitResult:
        return max(self.units, key=lambda each: each.severity)

    @property
    def unmeasured(self) -> int:
        """How many units have no measurement."""
        return max(0, self.unit_count - sum(bool(each.movement.unit_id) for each in self.units))

    @property
    def is_complete(self) -> bool:
        return not self.unmeasured and all(each.is_complete for each in self.units)

    @property
    def depth_assumed(self) -> bool:
        return any(each.limits and each.water_depth_m is None for each in self.units)

    @property
    def has_uncovered(self) -> bool:
        return any(each.limits is None for each in self.units)

    def is_stricter_than(self, status_code: str) -> bool:
        """Whether an asset with this `status_code` is open to more use than its movement allows."""
        if self.usability == Usability.NOT_USABLE:
            return status_code in ("", OperatingStatus.RESTRICTED)
        return self.usability == Usability.RESTRICTED and not status_code
