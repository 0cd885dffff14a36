"""What a reader chooses, declared once for the page, the API and the file."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.catalogue import component_choices
from core.access import Actor
from core.models import Site, this_year
from planning.budgets.models import Plan
from planning.budgets.queries import funded_defects
from planning.forecast import outlooks, queries
from ratings.schemes import scheme_choices

YEARS, MOST_YEARS = 10, 50
_ALL = ("", _("All"))


class Choice(forms.Form):
    site = forms.CharField(label=_("Site"), required=False, widget=forms.Select)
    scheme = forms.ChoiceField(
        label=_("Scheme"), required=False, choices=lambda: [_ALL, *scheme_choices()]
    )
    component = forms.ChoiceField(
        label=_("Component"), required=False, choices=lambda: [_ALL, *component_choices()]
    )
    plan: Any = forms.ModelChoiceField(
        Plan.objects.none(), label=_("Budget plan"), required=False, empty_label=_("No work")
    )
    years = forms.IntegerField(
        label=_("Years ahead"),
        required=False,
        min_value=1,
        max_value=MOST_YEARS,
        widget=forms.NumberInput({"placeholder": YEARS}),
    )

    def __init__(self, given: Any, actor: Actor, sites: Sequence[Site]) -> None:
        super().__init__(given)
        self._sites, fields = sites, self.fields
        fields["site"].widget.choices = [_ALL, *((site.code, str(site)) for site in sites)]
        plans: Any = fields["plan"]
        plans.queryset = Plan.objects.visible_to(actor).filter(solution__isnull=False)

    def checked(self) -> "Choice":
        if not self.is_valid():
            raise ValidationError(dict(self.errors.as_data()))
        return self

    def clean_site(self) -> Sequence[Site]:
        code = self.cleaned_data["site"]
        sites = [site for site in self._sites if code.casefold() in ("", site.code.casefold())]
        if code and not sites:
            raise ValidationError(
                _("There is no site “{value}” that you can see.").format(value=code)
            )
        return sites

    @cached_property
    def fits(self) -> queries.Fits:
        """With a plan, of its sites alone."""
        sites, plan = self.cleaned_data["site"], self.cleaned_data["plan"]
        planned = set(plan.sites.all() if plan else sites)
        return queries.fits(site for site in sites if site in planned)

    def rates(self) -> list[queries.Rate]:
        chosen = self.cleaned_data
        return list(queries.rates(self.fits.forecasts, chosen["scheme"], chosen["component"]))

    def outlooks(self) -> list[outlooks.Outlook]:
        chosen, now = self.cleaned_data, this_year()
        plan = chosen["plan"]
        to_plans_end = min(plan.years[-1] - now, MOST_YEARS) if plan else 0
        years = range(now, now + (chosen["years"] or max(YEARS, to_plans_end)) + 1)
        funded = funded_defects(plan) if plan else None
        return outlooks.outlooks(
            self.fits.forecasts, years, chosen["scheme"], chosen["component"], funded
        )
