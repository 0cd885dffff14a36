from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import FieldDoesNotExist
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from assets import catalogue
from core.forms import DateInput
from inspections.choices import InspectionKind
from inspections.field.models import Arrival
from inspections.field.reading import Problem, id_of
from inspections.field.services.settling import Case, Decision
from inspections.models import MEASUREMENTS, QUANTITIES, Finding, Inspection
from inspections.queries import places_of
from ratings.schemes import SCHEMES

_ESSENTIAL = ("unit", "component", "member", "location", "defect", "grade")


@dataclass
class Sent:
    """One finding of the tablet's version, as the page shows it."""

    id: str
    facts: Mapping[str, Any]
    read: Finding | None  # None: it cannot be applied as it is
    problems: list[Problem]
    use: forms.BoundField
    corrections: list[forms.BoundField]
    has_twin: bool  # the other version has such a defect in this place

    @property
    def words(self) -> str:
        """As it came, for one that could not be read."""
        said = self.facts
        names = (
            catalogue.COMPONENTS.get(str(said.get("component")), said.get("component")),
            said.get("member"),
            catalogue.DEFECTS.get(str(said.get("defect")), said.get("defect")),
        )
        rest = ("location", "grade", "notes")
        sizes = (
            f"{_label(n)} {said[n]}"
            for n in (*QUANTITIES, *MEASUREMENTS)
            if said.get(n) is not None
        )
        parts = (said.get("unit"), *names, *map(said.get, rest), *sizes)
        return " · ".join(str(part) for part in parts if part)


class SettleForm(forms.Form):
    """Its fields follow from the case: a tick for each finding, and a box for each fault."""

    date = forms.DateField(label=_("Date"), widget=DateInput)
    kind = forms.ChoiceField(label=_("Kind of inspection"), choices=InspectionKind.choices)
    rival = forms.CharField(widget=forms.HiddenInput, required=False)
    keep = forms.TypedMultipleChoiceField(coerce=int, required=False)

    def __init__(self, *args: Any, arrival: Arrival, case: Case, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.arrival, self.case, self.sent = arrival, case, list[Sent]()
        self.initial = {name: arrival.document.get(name) for name in ("date", "kind")}
        self.initial |= {"rival": case.rival_fingerprint}
        self.general = [each for each in case.problems + case.reading.doubts if not each.finding]
        self._header_faults = {each.field for each in self.general} - {"date", "kind", ""}
        self._read = {finding.reference: finding for finding in case.reading.findings}
        self.theirs = [finding for finding in case.theirs if finding.graded.seen]
        self.their_unseen = sorted((f for f in case.theirs if not f.graded.seen), key=_place)
        keep: Any = self.fields["keep"]
        keep.choices = [(finding.pk, finding.pk) for finding in self.theirs]
        self._doubled = self._doubles()
        self.initial["keep"] = [each.pk for each in self.theirs if each.pk not in self._doubled]
        for position, facts in enumerate(arrival.listed("findings")):
            self._add(position, facts)

    def kept(self) -> set[int]:
        return {int(pk) for pk in self["keep"].value() if str(pk).isdecimal()}

    def decision(self) -> Decision:
        typed, document = self.cleaned_data, self.arrival.document
        header = {"date": typed["date"].isoformat(), "kind": typed["kind"]}
        doubted = any(problem.field == "date" for problem in self.general)
        header = {
            k: v for k, v in header.items() if v != document.get(k) or (doubted and k == "date")
        }
        if "recorded_by" in self._header_faults:
            header["recorded_by"] = None  # then it is the sender's
        return Decision(
            header=header,
            findings={
                each.id: {
                    box.name.split("-", 1)[1]: typed[box.name] or None for box in each.corrections
                }
                for each in self.sent
                if each.corrections
            },
            leave_out={each.id for each in self.sent if not typed[each.use.name]},
            rival=typed["rival"],
            keep=set(typed["keep"]),
        )

    def _doubles(self) -> set[int]:
        """Theirs start unticked only where the tablet has the same finding, or its later state."""
        waiting, doubled = list(self.theirs), set()
        for ours in self._read.values():
            same = (
                t for t in waiting if t.reference == ours.reference or t.content() == ours.content()
            )
            if theirs := next(same, None):
                waiting.remove(theirs)
                doubled.add(theirs.pk)
        return doubled

    def _add(self, position: int, facts: Mapping[str, Any]) -> None:
        name = id_of(facts, position)
        problems = [each for each in self.case.problems if each.finding == name]
        read = None if problems else self._read.get(name.lower())
        self.fields[f"{position}-use"] = forms.BooleanField(required=False, initial=True)
        faulty = {each.field for each in problems} - {""}
        # Mending one fault may bring another to light, so these can always be changed.
        to_correct = [*_ESSENTIAL, *sorted(faulty - {*_ESSENTIAL})] if problems else []
        for field in to_correct:
            self.fields[f"{position}-{field}"] = self._box(field, facts.get(field))
        boxes = [self[f"{position}-{field}"] for field in to_correct]
        twins = [each for each in self.theirs if read and _place(each) == _place(read)]
        doubts = [each for each in self.case.reading.doubts if each.finding == name]
        use = self[f"{position}-use"]
        self.sent.append(Sent(name, facts, read, problems + doubts, use, boxes, bool(twins)))

    def _box(self, name: str, value: Any) -> forms.Field:
        inspection: Inspection | None = self.case.reading.inspection
        choices: Any = None
        if inspection and name == "unit":
            choices = [(unit.code, unit.code) for unit in places_of(inspection.asset)]
        elif inspection and name == "component":
            choices = [
                (k, str(t)) for k, t in catalogue.components_for(inspection.asset.kind).items()
            ]
        elif inspection and name == "grade" and len(SCHEMES[inspection.scheme].grades()) < 20:
            choices = [(g.code, f"{g.mark} {g.label}") for g in SCHEMES[inspection.scheme].grades()]
        elif name == "defect":
            choices = catalogue.defect_choices()
        widget = forms.Select(choices=[("", "—"), *choices]) if choices else None
        return forms.CharField(label=_label(name), required=False, initial=value, widget=widget)


def _place(finding: Finding) -> tuple[Any, ...]:
    return finding.content()[:5]


def _label(name: str) -> Any:
    try:
        field: Any = Finding._meta.get_field(name)
    except FieldDoesNotExist:
        return {"unit": _("Unit"), "member": _("Member number")}.get(name, name)
    return capfirst(field.verbose_name)


class SetAsideForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), widget=forms.Textarea({"rows": 2}))


class ParcelForm(forms.Form):
    file = forms.FileField(
        label=_("File"), help_text=_("From “Save unsent work to a file” in the field app.")
    )
