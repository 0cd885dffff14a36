"""The retrofit rates and the terms of an appraisal, as an administrator has set them."""

from collections.abc import Callable, Iterator
from functools import partial

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core import parameters
from core.parameters import Group, Parameter, number
from core.validators import currency_code
from planning.retrofits.choices import LINE_LABELS
from planning.retrofits.methods import cost
from planning.retrofits.methods._data import SHIPPED
from planning.retrofits.methods.appraisal import Terms

TOPIC = _("Retrofits")
YEAR = partial(forms.IntegerField, min_value=1950, max_value=2100)
FIELDS: dict[str, Callable[..., forms.Field]] = {
    "discount": number(0, 100),
    "inflation": number(-10, 50),
    "indirect": number(0, 1000),
    "benefit_years": partial(forms.IntegerField, min_value=1, max_value=200),
}
LABELS = {
    "discount": _("Discount rate (per cent)"),
    "inflation": _("Inflation (per cent)"),
    "indirect": _("Multiple for indirect benefit"),
    "benefit_years": _("Years of benefit"),
}
_published = partial(Parameter, provisional=False)


def _rates() -> Iterator[Parameter]:
    shipped = cost.PUBLISHED
    currency = partial(forms.CharField, validators=[currency_code])
    yield _published("currency", _("Currency"), shipped.currency, currency)
    yield _published("price_year", _("Price year"), shipped.price_year, YEAR)
    for kind, parts in shipped.works.items():
        section = format_lazy(_("Type {number}: per m² of deck"), number=kind)
        for part, rate in parts.items():
            # Every type gets unseating devices, so that no retrofit can come out as free.
            field = number(1 if part == "unseating" else 0, 10**7)
            yield _published(f"{part}_{kind}", LINE_LABELS[part], rate, field, section)
    for section, shares in (
        (_("Per cent of the works"), shipped.on_works),
        (_("Per cent of the direct cost"), shipped.on_direct),
    ):
        for name, share in shares.items():
            yield _published(name, LINE_LABELS[name], share, number(0, 100), section)
    section = _("Per cent of a new bridge's cost")
    yield _published("limit", _("Flag a direct cost above"), shipped.limit, number(1, 500), section)
    demolition = _("Demolition, as included in a rebuild cost")
    yield _published("demolition", demolition, shipped.demolition, number(0, 100), section)


RATES = parameters.register(
    Group(
        "retrofit-rates",
        TOPIC,
        _("Retrofit rates"),
        _(
            "From the Freeway Bureau's retrofit feasibility study (2004), which calls them "
            "illustrative programme averages."
        ),
        list(_rates()),
    )
)
TERMS = parameters.register(
    Group(
        "retrofit-appraisal",
        TOPIC,
        _("Terms of an appraisal"),
        _("An appraisal starts from these. The inflation also moves amounts between price years."),
        [_published(key, LABELS[key], SHIPPED["appraisal"][key], FIELDS[key]) for key in LABELS],
    )
)


@parameters.derived
def rates() -> cost.Rates:
    values = RATES.values()
    return cost.Rates(
        values["currency"],
        values["price_year"],
        {kind: {part: values[f"{part}_{kind}"] for part in cost.PARTS} for kind in cost.TYPES},
        {name: values[name] for name in cost.ON_WORKS},
        {name: values[name] for name in cost.ON_DIRECT},
        values["limit"],
        values["demolition"],
    )


def terms() -> Terms:
    values = TERMS.values()
    return Terms(values["discount"] / 100, values["inflation"] / 100, values["indirect"])
