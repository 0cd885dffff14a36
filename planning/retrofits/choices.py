from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from seismic.screening.choices import Level as Screened


class Level(models.TextChoices):
    """The screening levels, and the want of one."""

    AT_ONCE = "at_once", Screened.AT_ONCE.label
    SOON = "soon", Screened.SOON.label
    UNSCREENED = "unscreened", _("Not screened")
    ROUTINE = "routine", Screened.ROUTINE.label


class Pricing(models.TextChoices):
    """Whether a retrofit's cost can be set against its benefit, or why not."""

    PRICED = "priced", _("Priced")
    ALREADY_SEISMIC = "already_seismic", _("Already built or retrofitted to the seismic code")
    NO_GAIN = "no_gain", _("A retrofit would avoid no loss")
    NEEDS_DESIGN = "needs_design", _("Deficient despite its class: it needs an estimate of its own")
    HARBOUR = "harbour", _("No retrofit rates for harbour structures")
    NOT_RUN = "not_run", _("Not yet in an annual-loss run")
    NO_AREA = "no_area", _("Deck area unknown")
    NOT_ASSESSED = "not_assessed", _("Annual loss could not be assessed")
    NO_REBUILD_COST = "no_rebuild_cost", _("Rebuild cost unknown")
    OTHER_CURRENCY = "other_currency", _("Loss and retrofit rates are in different currencies")


GAINS_NOTHING = (Pricing.ALREADY_SEISMIC, Pricing.NO_GAIN)

LINE_LABELS = {
    "unseating": _("Unseating devices"),
    "piers": _("Piers and abutments"),
    "foundations": _("Foundations"),
    "works": pgettext_lazy("estimate", "Works"),
    "drainage": pgettext_lazy("estimate", "Drainage"),
    "traffic_control": _("Traffic control"),
    "safety": pgettext_lazy("estimate", "Safety"),
    "environment": pgettext_lazy("estimate", "Environment"),
    "testing": pgettext_lazy("estimate", "Testing"),
    "daywork": _("Daywork"),
    "sundries": _("Sundries"),
    "direct": _("Direct cost"),
    "design": pgettext_lazy("estimate", "Design"),
    "environmental_audit": _("Environmental audit"),
    "management": pgettext_lazy("estimate", "Management"),
    "supervision": _("Supervision"),
    "contingency": _("Contingency"),
    "monitoring": pgettext_lazy("estimate", "Monitoring"),
    "survey": pgettext_lazy("estimate", "Survey"),
    "borings": pgettext_lazy("estimate", "Borings"),
    "air_pollution_fee": _("Air-pollution fee"),
    "total": _("Total cost"),
}
CASES = {"direct": _("Direct benefit only"), "total": _("With indirect benefit")}
FACTOR_LABELS = {
    "discount": _("Discount rate"),
    "cost": _("Cost"),
    "benefit": _("Benefit"),
    "indirect_growth": _("Yearly growth of the indirect benefit"),
    "horizon": _("Last year of benefit"),
}
