import uuid
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.figures import prices
from core.forms import DateInput, FilesField, RecordForm
from inspections.models import Defect
from planning.orders import queries
from planning.orders.choices import Stage
from planning.orders.models import OrderLine, WorkOrder
from planning.orders.services import lines, orders


class AmountInput(forms.NumberInput):
    """Shows 1.6, where the database gives 1.600000."""

    def __init__(self) -> None:
        super().__init__({"step": "any"})

    def format_value(self, value: Any) -> str | None:
        if isinstance(value, Decimal):
            return f"{value.normalize():f}"
        return super().format_value(value)


class IdsField(forms.TypedMultipleChoiceField):
    """Ticked ids. The service checks them, as their records may have changed meanwhile."""

    def __init__(self) -> None:
        super().__init__(coerce=int, required=False)

    def valid_value(self, value: str) -> bool:
        return value.isdecimal() and len(value) < 19


class TickedForm(forms.Form):
    defect = IdsField()


class OnceForm(RecordForm):
    """A new record gets the same reference if the same form is sent twice."""

    token = forms.UUIDField(widget=forms.HiddenInput, required=False, initial=uuid.uuid4)

    def record(self) -> Any:
        record = super().record()
        if not record.pk:
            typed = repr([self.data.get(name) for name in self.fields])
            record.reference = uuid.uuid5(self.cleaned_data["token"] or uuid.uuid4(), typed)
        return record


class OrderForm(OnceForm):
    class Meta:
        model = WorkOrder
        fields = [
            *("title", "contractor", "contract_reference", "planned_start", "planned_end"),
            *("started_on", "currency", "price_year", "actual_cost", "actual_price_year", "notes"),
        ]
        widgets = {
            **{name: DateInput() for name in ("planned_start", "planned_end", "started_on")},
            "actual_cost": AmountInput(),
            "notes": forms.Textarea({"rows": 3}),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        order = self.instance
        self.initial["actual_price_year"] = order.actual_price_year or order.site.price_year
        self.fields["actual_cost"].help_text = order.currency
        self.fields["price_year"].help_text = _(
            "If you change this, listed prices are taken anew and escalated. Typed ones stay."
        )
        for name in set(self.Meta.fields) - set(orders.EDITABLE[order.status]):
            del self.fields[name]


class LineForm(OnceForm):
    class Meta:
        model = OrderLine
        fields = ["defect", *lines.FACTS]
        widgets = {"quantity": AmountInput(), "unit_price": AmountInput()}
        help_texts = {"defect": _("What you leave blank is taken from its finding.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        order = self.instance.order
        self.fields["unit_price"].help_text = _(
            "%(prices)s. Left blank, the price book's price or the placeholder is used."
        ) % {"prices": prices(order.currency, order.price_year)}
        if self.instance.pk:
            del self.fields["defect"]
            return
        field: Any = self.fields["defect"]
        field.queryset = order.asset.defects.all()  # the service says why one is no longer free
        free = queries.unordered_defects(order.asset)
        field.widget.choices = [("", _("Not for a defect")), *((d.pk, _in_short(d)) for d in free)]


def _in_short(defect: Defect) -> str:
    finding = defect.latest
    place = f"{finding.component.unit.code}-{finding.component.code}"
    parts = (place, finding.get_defect_display(), finding.location, f"({finding.graded.mark})")
    return " ".join(filter(None, parts))


class StepForm(forms.Form):
    """Its other fields are the arguments of the step."""

    version = forms.IntegerField(widget=forms.HiddenInput)


class StartForm(StepForm):
    started_on = forms.DateField(
        label=_("Started on"), widget=DateInput(), initial=timezone.localdate
    )


class ReasonForm(StepForm):
    reason = forms.CharField(label=_("Reason"), widget=forms.Textarea({"rows": 3}))


class CompletionForm(StepForm):
    started_on = forms.DateField(label=_("Started on"), widget=DateInput(), required=False)
    completed_on = forms.DateField(
        label=_("Completed on"),
        widget=DateInput(),
        help_text=_("The day that the work ended."),  # no default: the date decides what is closed
    )
    actual_cost = forms.DecimalField(label=_("Actual cost"), widget=AmountInput(), required=False)
    actual_price_year = forms.IntegerField(label=_("Price year"), required=False)
    left_out = IdsField()
    covered_findings = IdsField()


class PhotoForm(forms.Form):
    stage = forms.ChoiceField(label=_("When taken"), choices=Stage, widget=forms.RadioSelect)
    pictures = FilesField(label=_("Photos"), pictures_only=True)
    caption = forms.CharField(label=_("Caption"), max_length=300, required=False)
