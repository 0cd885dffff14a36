import math
from dataclasses import dataclass, field
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from core.figures import figure
from core.tables.cells import Label
from core.validators import between


@dataclass(frozen=True)
class Requirement:
    name: str
    label: Label
    required: float
    unit: str
    existing: float | None = None
    at_most: bool = False  # it is an upper limit

    @property
    def shown(self) -> float:
        """To two decimal places, on the safe side: what meets this figure meets the check."""
        return (math.floor if self.at_most else math.ceil)(round(self.required * 100, 6)) / 100

    @property
    def met(self) -> bool | None:
        """None where there is nothing to compare with: that is no pass."""
        if self.existing is None:
            return None
        spare = round(self.existing - self.required, 9)
        return spare <= 0 if self.at_most else spare >= 0


@dataclass
class Answer:
    requirements: list[Requirement] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)
    notes: list[Label] = field(default_factory=list)


class Calculator(forms.Form):
    """Once it is valid it has its `answer`. Fields named `existing_…` say what is there."""

    title: ClassVar[Label]
    formula: ClassVar[Label]
    source: ClassVar[Label]

    answer: Answer | None = None

    def work_out(self, given: dict[str, Any]) -> Answer:
        raise NotImplementedError

    def clean(self) -> None:
        if not self.errors:
            self.answer = self.work_out(self.cleaned_data)

    @property
    def sections(self) -> list[tuple[Label, list[forms.BoundField]]]:
        existing = [each for each in self if each.name.startswith("existing_")]
        return [
            (_("Conditions of the check"), [each for each in self if each not in existing]),
            (_("What exists, to compare with"), existing),
        ]


def number(label: Any, low: float, high: float, **options: Any) -> forms.FloatField:
    return forms.FloatField(label=label, validators=between(low, high), **options)


def optional(label: Label, low: float, high: float, **options: Any) -> forms.FloatField:
    return number(label, low, high, required=False, **options)


def step(template: str, *values: float) -> str:
    """A line of working. Its figures are cut to six digits; the calculation's are not."""
    return template.format(*(figure(float(f"{value:.6g}")) for value in values))
