import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.errors import Conflict
from core.forms import DateInput, RecordForm
from core.models import User
from inspections.choices import InspectionKind
from inspections.schedule import coverage, queries
from inspections.schedule.choices import INSPECTED, Activity, Reason
from inspections.schedule.models import Assignment, Intervals
from inspections.schedule.parameters import default_months
from inspections.schedule.services.assignments import CHANGEABLE

_TICK = re.compile(f"([0-9]{{1,18}}):({'|'.join(INSPECTED)})")
_UNSAVED = 0  # the version that the editor of a record sees before it is stored


class IntervalsForm(RecordForm):
    class Meta:
        model = Intervals
        fields = [f"{activity}_months" for activity in Activity]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            self.initial["seen_version"] = _UNSAVED
        for activity in Activity:
            months = default_months(self.instance.asset_kind, activity)
            hint = _("Provisional default: %(months)s") % {"months": months}
            self.fields[f"{activity}_months"].help_text = hint

    def record(self) -> Any:
        if self.instance.pk and self.cleaned_data["seen_version"] == _UNSAVED:
            raise Conflict
        return super().record()


class AssignmentForm(RecordForm):
    """Changes an assignment."""

    class Meta:
        model = Assignment
        fields = CHANGEABLE
        widgets = {
            "due_on": DateInput,
            "counts_from": DateInput,
            "note": forms.Textarea({"rows": 3}),
        }

    def __init__(self, *args: Any, site_ids: set[int], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        inspector: Any = self.fields["inspector"]
        named = User.objects.filter(pk=self.instance.inspector_id)
        inspector.queryset = queries.inspectors_of(site_ids) | named
        inspector.empty_label = _("Nobody yet")
        self.fields["counts_from"].show_hidden_initial = False


class NewAssignmentForm(AssignmentForm):
    class Meta(AssignmentForm.Meta):
        fields = ("kind", "scope", "reason", "event", *CHANGEABLE)


class TickedAssignmentsForm(AssignmentForm):
    """What the assignments for the ticked rows of the schedule have in common."""

    reason = forms.ChoiceField(
        label=_("Work"),
        required=False,
        choices=[("", _("What is ticked")), (_("A special inspection instead"), Reason.choices)],
    )

    class Meta(AssignmentForm.Meta):
        fields = ("reason", "event", *CHANGEABLE)

    def clean(self) -> None:
        self.instance.kind = InspectionKind.SPECIAL if self.cleaned_data.get("reason") else ""

    def assignments(self, ticked: Mapping[Asset, coverage.Work]) -> list[Assignment]:
        """Both parts of a periodic inspection make one assignment."""
        shared = {name: self.cleaned_data[name] for name in self.Meta.fields}
        return [
            Assignment(asset=asset, kind=kind, scope=coverage.scope_for(work), **shared)
            for asset, work in ticked.items()
            for kind in ([InspectionKind.SPECIAL] if shared["reason"] else coverage.kinds_for(work))
        ]


def read_ticks(values: Iterable[str]) -> dict[int, set[Activity]]:
    """By asset id, the activities of the schedule's checkboxes."""
    ticked = defaultdict(set)
    for match in filter(None, map(_TICK.fullmatch, values)):
        ticked[int(match[1])].add(Activity(match[2]))
    return ticked
