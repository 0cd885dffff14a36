"""Treatments, and how a repair is priced, in the words of the pages."""

from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from core.tables.cells import Label
from core.text import in_language
from inspections.models import Finding
from planning.methods import pricing

PRICING = {
    "own": _("Own price"),
    "placeholder": _("Placeholder price"),
    "no_quantity": _("Unpriced: no quantity in the treatment's unit"),
    "no_treatment": _("Unpriced: an engineer must choose the treatment"),
    "no_price": _("Unpriced: no price in the site's currency"),
}
MEASURES: dict[str, Label] = {"area_m2": "m²", "length_m": "m", "count": _("pcs")}


def treatment_name(treatment: pricing.Treatment) -> str:
    return in_language({"en": treatment.en, "zh": treatment.zh})


_lazy_name = lazy(treatment_name, str)


def treatment_choices() -> list[tuple[str, Label]]:
    return [(key, _lazy_name(each)) for key, each in pricing.TREATMENTS.items()]


def usual_treatment(finding: Finding) -> pricing.Treatment | None:
    return pricing.treatment_for(finding.component.type, finding.defect, finding.graded.level)
