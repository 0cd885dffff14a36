"""An event joins the responses of several sites, and has no facts of its own.

A report holds only at the sites for which it was loaded, so that one site's manager can neither
set off nor revise another's response.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.access import ScopedQuerySet
from core.models import Job, Logged, Site
from core.validators import between
from inspections.schedule.models import Assignment
from seismic.events.parameters import GROUP


class Source(models.TextChoices):
    CWA = "cwa", _("Central Weather Administration")
    SHAKEMAP = "shakemap", "USGS ShakeMap"


class Report(models.Model):
    """One version of what one agency said of an earthquake. It never changes."""

    fingerprint = models.CharField(max_length=64, unique=True, help_text="Of all that it says.")
    source = models.CharField(max_length=10, choices=Source)
    number = models.CharField(max_length=60, blank=True, help_text="The agency's, for the event.")
    edition = models.PositiveIntegerField(null=True, help_text="A ShakeMap's version.")
    issued_at = models.DateTimeField(null=True)
    is_actual = models.BooleanField(default=True, help_text="Not a scenario or a test.")
    origin_time = models.DateTimeField(db_index=True)
    place = models.CharField(max_length=150, blank=True)
    magnitude = models.FloatField()
    depth_km = models.FloatField()
    lon = models.FloatField()
    lat = models.FloatField()
    shakemap = models.CharField(max_length=64, blank=True, help_text="See `seismic.shakemaps`.")
    bounds = models.JSONField(default=list, help_text="West, south, east and north of the grid.")
    stations = models.JSONField(default=list, help_text="Name, longitude, latitude and PGA in g.")

    def __str__(self) -> str:
        when = f"{timezone.localtime(self.origin_time):%Y-%m-%d %H:%M}"
        return f"M {self.magnitude:.1f} {when} {self.place}".strip()


class EventQuerySet(ScopedQuerySet["Event"]):
    def _at_sites(self, site_ids: set[int]) -> Self:
        return self.filter(pk__in=Response.objects.filter(site__in=site_ids).values("event"))


class Event(models.Model):
    """One earthquake, whoever reported it and however often."""

    # As one reader sees it: `queries` sets these.
    report: Report | None = None
    at_sites: Sequence[Response] = ()

    is_drill = models.BooleanField(default=False)

    objects = EventQuerySet.as_manager()

    class Meta:
        verbose_name = _("earthquake")
        verbose_name_plural = _("earthquakes")

    def __str__(self) -> str:
        name = str(self.report or self.pk)
        return _("[Drill] %(name)s") % {"name": name} if self.is_drill else name

    def get_absolute_url(self) -> str:
        return reverse("events:event", args=[self.pk])

    @property
    def is_synthetic(self) -> bool:
        return bool(self.at_sites) and all(each.site.synthetic for each in self.at_sites)

    @property
    def sites_by_state(self) -> list[tuple[Response.State, list[str]]]:
        """The sites' codes, with what most needs a manager first."""
        codes: dict[Response.State, list[str]] = {state: [] for state in Response.State}
        for response in self.at_sites:
            codes[response.state].append(response.site.code)
        return [(state, each) for state, each in codes.items() if each]


class Response(Logged):
    """What one site knows of an event, and does about it."""

    class State(models.TextChoices):
        ASSESSING = "assessing", _("Being assessed")
        FAILED = "failed", _("Assessment failed")
        WAITING = "waiting", _("Shaken, not yet assigned")
        ASSIGNED = "assigned", _("Inspections assigned")
        UNKNOWN = "unknown", _("Shaking unknown")
        BELOW = "below", _("Below the threshold")

    #: Those in which a manager is offered to assign the inspections.
    STARTABLE = (State.WAITING, State.FAILED)
    site_path = "site"

    event = models.ForeignKey(Event, models.PROTECT, related_name="responses")
    site = models.ForeignKey(Site, models.PROTECT, related_name="+", verbose_name=_("site"))
    # Fixed by the first report, since assignments carry it.
    name = models.CharField(_("name of the event"), max_length=200)
    report = models.ForeignKey(
        Report, models.PROTECT, related_name="+", verbose_name=pgettext_lazy("earthquake", "report")
    )
    # The report whose stations are shown, which a ShakeMap does not replace.
    recordings = models.ForeignKey(
        Report,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("stations' recordings"),
    )
    # The latest. An earlier one that finishes late stores nothing.
    job = models.ForeignKey(
        Job, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("assessment")
    )
    may_assign = models.BooleanField(_("the assessment may assign inspections"), default=False)
    assigned_at = models.DateTimeField(null=True, blank=True, help_text="The first inspections.")
    assignments = models.ManyToManyField(Assignment, related_name="responses", blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("response to an earthquake")
        constraints = [models.UniqueConstraint("event", "site", name="response_unique")]

    def __str__(self) -> str:
        return f"{self.site.code} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("events:event", args=[self.event_id])

    @property
    def is_about_to_assign(self) -> bool:
        """Leave to assign ends with its job: a later one needs a recent report, or a manager."""
        return self.may_assign and not (self.job and self.job.is_finished)

    @property
    def state(self) -> State:
        if self.job is None or not self.job.is_finished:
            return self.State.ASSESSING
        if self.job.status != Job.Status.DONE:
            return self.State.FAILED
        ranking = self.ranking
        if ranking.unassigned:
            return self.State.WAITING
        if self.assigned_at:
            return self.State.ASSIGNED
        unknown = ranking.assets and ranking.peak_pga is None
        return self.State.UNKNOWN if unknown else self.State.BELOW


class Receipt(models.Model):
    """That a report came for a site: when, and from whom."""

    response = models.ForeignKey(Response, models.CASCADE, related_name="receipts")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    received_at = models.DateTimeField(default=timezone.now)
    received_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    origin = models.TextField(help_text="The file's name, or the feed's host.")
    was_live = models.BooleanField(help_text="Recent, and neither a record nor a drill.")

    in_force = False  # at the reader's sites: `queries` sets it

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint("response", "report", name="receipt_unique")]

    def __str__(self) -> str:
        return f"{self.response_id} {self.report_id}"


class Ranking(models.Model):
    """A site's latest good assessment of an event. A job that fails leaves it be."""

    response = models.OneToOneField(
        Response, models.CASCADE, primary_key=True, related_name="ranking"
    )
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    scenario = models.ForeignKey(Job, models.PROTECT, related_name="+")
    threshold_g = models.FloatField()
    threshold_is_default = models.BooleanField()
    peak_pga = models.FloatField(null=True, help_text="Predicted, in g.")
    assets = models.PositiveIntegerField()
    to_inspect = models.PositiveIntegerField()
    unassigned = models.PositiveIntegerField(help_text="Of those to inspect.")
    # Each asset's figures: see `seismic.events.assessment`.
    columns = models.BinaryField()

    def __str__(self) -> str:
        return str(self.response_id)

    @property
    def is_off_the_map(self) -> bool:
        """Whether it is by a ShakeMap that covers none of the site's assets."""
        return bool(self.report.shakemap and self.assets) and self.peak_pga is None

    @property
    def threshold_text(self) -> str:
        text = _("Threshold: %(threshold)g g") % {"threshold": self.threshold_g}
        return f"{text} ({_('Provisional')})" if self.threshold_is_default else text


class Threshold(Logged):
    """The shaking from which a site's assets are inspected."""

    site_path = "site"

    site = models.OneToOneField(
        Site, models.CASCADE, related_name="earthquake_threshold", verbose_name=_("site")
    )
    pga_g = models.FloatField(
        _("threshold of PGA (g)"),
        null=True,
        blank=True,
        validators=between(0.001, 2),
        help_text=_("In g, not gal: 80 gal is 0.082 g. Leave it blank for the default."),
    )

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("earthquake threshold")

    def __str__(self) -> str:
        return self.site.code

    def get_absolute_url(self) -> str:
        return self.site.get_absolute_url()

    @property
    def filed_under(self) -> Site:
        return self.site

    @property
    def in_force_g(self) -> float:
        return self.pga_g or GROUP.values()["threshold_g"]


class Poll(models.Model):
    """How a feed last answered. Its address may hold a key, so only a hash of it is kept."""

    address_hash = models.CharField(max_length=64, unique=True)
    tried_at = models.DateTimeField()
    succeeded_at = models.DateTimeField(null=True)
    content_hash = models.CharField(max_length=64, blank=True, help_text="Of the last good answer.")
    failure = models.JSONField(default=dict, help_text="Why the last try failed, by language.")
    failures = models.PositiveIntegerField(default=0, help_text="In a row, up to the last try.")
    skipped = models.JSONField(default=dict, help_text="Its unusable reports, by language.")

    def __str__(self) -> str:
        return self.address_hash
