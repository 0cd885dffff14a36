import uuid
from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from assets.queries import AssetIndex, shared_name
from core.errors import Conflict
from core.forms import RecordForm
from core.models import this_year
from core.tables.cells import DOLLARS, Money, Year
from core.tables.loading import CellField
from planning.budgets.choices import Account, Decision, Work
from planning.budgets.models import LONGEST_YEARS, MOST_YEARS, Plan, Project
from planning.budgets.services.decisions import LONGEST_NAME
from planning.orders.models.order import NOT_NEGATIVE

_FACTS = ("name", "start_year", "discount_pct", "inflation_pct", "with_indirect")


class AmountField(CellField):
    """As people type money: 1,500,000 or 150萬元."""

    def __init__(self, *, required: bool = False, places: int = 2, **kwargs: Any) -> None:
        super().__init__(Money(DOLLARS), widget=forms.TextInput({"inputmode": "decimal"}), **kwargs)
        self.required = required
        self._as_stored = forms.DecimalField(
            max_digits=13 + places, decimal_places=places, validators=[NOT_NEGATIVE], required=False
        )

    def prepare_value(self, value: Any) -> Any:
        return value if isinstance(value, str) or value is None else f"{value.normalize():,f}"

    def clean(self, value: Any) -> Any:
        try:
            amount = super().clean(value)
        except ValidationError as error:
            if not (value or "").strip():
                raise
            cause = _("“%(text)s” is not an amount. Write it as 50,000,000 or 5000萬.")
            raise ValidationError(cause % {"text": value}) from error  # a file's speaks of columns
        if amount is None and (value or "").strip():  # "unknown" is no cap, and no cost
            raise ValidationError(_("Enter a number."))
        return self._as_stored.clean(amount)


class YearField(CellField):
    """Of either calendar."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(Year(), widget=forms.TextInput({"inputmode": "numeric"}), **kwargs)
        self.required = True


class TermsForm(forms.Form):
    name = Plan._meta.get_field("name").formfield()
    start_year = YearField(label=_("First year"), help_text=_("Such as 2027, or 116."))
    years = forms.IntegerField(label=_("Number of years"), min_value=1, max_value=MOST_YEARS)
    discount_pct = Plan._meta.get_field("discount_pct").formfield(help_text=_("In real terms."))
    inflation_pct = Plan._meta.get_field("inflation_pct").formfield()
    work = forms.MultipleChoiceField(
        label=_("Types of work"), choices=Work.choices, widget=forms.CheckboxSelectMultiple
    )
    with_indirect = Plan._meta.get_field("with_indirect").formfield()

    def facts(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in (*_FACTS, "work")}


class NewPlanForm(TermsForm):
    cap = AmountField(
        label=_("Each year's cap"),
        required=True,
        help_text=_("Next you can set caps by year, site and account."),
    )
    sites: Any = forms.ModelMultipleChoiceField(
        None, label=_("Sites"), widget=forms.CheckboxSelectMultiple
    )
    reference = forms.UUIDField(initial=uuid.uuid4, widget=forms.HiddenInput)
    field_order = ["name", "start_year", "years", "cap", "discount_pct", "inflation_pct", "sites"]

    def __init__(self, *args: Any, sites: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["sites"]
        field.queryset, field.initial = sites, sites
        field.label_from_instance = lambda site: f"{site} ({site.currency})"

    def plan(self) -> Plan:
        given = self.cleaned_data
        caps = [given["cap"]] * given["years"]
        return Plan(**self.facts(), caps=caps, reference=given["reference"])


class PlanForm(TermsForm):
    """With a grid of caps for the years that the plan had. Added years take the last one's."""

    seen_version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, plan: Plan, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.plan = plan
        self.initial.update({name: getattr(plan, name) for name in (*_FACTS, "work")})
        self.initial.update(years=len(plan.caps), seen_version=plan.version)
        self._pools: list[tuple[str, str, Any]] = [("caps", "", _("Whole plan"))]
        self._pools += [("account_caps", key, label) for key, label in Account.choices]
        self._pools += [("site_caps", str(site.pk), site) for site in plan.sites.all()]
        for kind, key, label in self._pools:
            stored = getattr(plan, kind).get(key) if key else plan.caps
            for place, year in enumerate(plan.years):
                field = self.fields[f"{kind}-{key}-{place}"] = AmountField(required=not key)
                field.widget.attrs["aria-label"] = f"{label} {year}"
                field.initial = field._as_stored.to_python(stored and stored[place])

    def clean(self) -> None:
        """Told at once, as the other editor may have changed which caps there are to fill in."""
        if self.cleaned_data.get("seen_version") != self.plan.version:
            raise Conflict

    def plain_fields(self) -> list[Any]:
        return [field for field in self.visible_fields() if "-" not in field.name]

    def grid(self) -> Iterator[tuple[Any, list[Any]]]:
        for kind, key, label in self._pools:
            yield label, [self[f"{kind}-{key}-{place}"] for place in range(len(self.plan.caps))]

    def facts(self) -> dict[str, Any]:
        facts: dict[str, Any] = super().facts() | {"account_caps": {}, "site_caps": {}}
        places = [min(n, len(self.plan.caps) - 1) for n in range(self.cleaned_data["years"])]
        for kind, key, _label in self._pools:
            caps = [self.cleaned_data[f"{kind}-{key}-{place}"] for place in places]
            facts[kind] = facts[kind] | {key: caps} if key else caps
        return facts


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices=Decision.choices)
    year = forms.IntegerField(required=False)
    name = forms.CharField(required=False, max_length=LONGEST_NAME)
    duration = forms.IntegerField(required=False, min_value=1, max_value=LONGEST_YEARS)


class ProjectForm(RecordForm):
    site: Any = forms.ModelChoiceField(None, label=_("Site"), empty_label=None)
    asset_name = forms.CharField(label=_("Asset"), help_text=_("Code or name"))
    cost = AmountField(label=_("Cost"), required=True)
    benefit = AmountField(
        label=_("Benefit"),
        required=True,
        places=6,
        help_text=Project._meta.get_field("benefit").help_text,
    )
    price_year = YearField(label=_("Price year"), initial=this_year)
    field_order = ["site", "asset_name"]

    class Meta:
        model = Project
        fields = ["title", "cost", "benefit", "price_year", "currency", "duration", "account"]
        help_texts = {"currency": _("Blank: the site's.")}

    def __init__(self, *args: Any, sites: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["site"]
        field.queryset = sites
        if self.instance.pk:
            asset = self.instance.asset
            self.initial.update(site=asset.site_id, asset_name=asset.code)

    def clean(self) -> None:
        site, text = (self.cleaned_data.get(name) for name in ("site", "asset_name"))
        if not (site and text):
            return
        found: list[Asset] = list(site.assets.filter(code__iexact=text))
        found = found or AssetIndex(site.assets.only("site", "code", "name")).matching(text)
        if len(found) == 1:
            self.instance.asset = found[0]
        elif found:
            self.add_error("asset_name", shared_name(text, found))
        else:
            cause = _("Site %(site)s has no asset “%(asset)s”.")
            self.add_error("asset_name", cause % {"site": site.code, "asset": text})
