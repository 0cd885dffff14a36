from __future__ import annotations

from functools import cached_property
from typing import ClassVar, Self

from django.contrib.auth.models import AbstractUser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import Actor, Role, ScopedQuerySet, is_administrator, user_of
from core.text import plain
from core.validators import between, currency_code


class User(AbstractUser):
    def __str__(self) -> str:
        return self.get_full_name() or self.username

    @cached_property
    def roles(self) -> list[tuple[int, str]]:
        """(site id, role) pairs, read once: a user object lives for one request."""
        return list(self.grants.values_list("site_id", "role"))


class Logged(models.Model):
    """A record whose changes go to the change log, and which two editors cannot overwrite."""

    site_path: ClassVar[str]

    version = models.PositiveIntegerField(_("version"), default=1, editable=False)

    class Meta:
        abstract = True

    @property
    def owning_site_id(self) -> int | None:
        *steps, last = self.site_path.split("__")
        record = self
        for step in steps:
            record = getattr(record, step)
        return record.serializable_value(last)

    @property
    def filed_under(self) -> models.Model:
        """The record whose history shows this one's changes."""
        return self


def this_year() -> int:
    return timezone.localdate().year


class Site(Logged):
    """A port or a route: the unit to which roles are granted."""

    class Kind(models.TextChoices):
        PORT = "port", _("Port")
        ROUTE = "route", _("Route")

    site_path = "id"

    code = models.CharField(_("code"), max_length=30)
    name = models.CharField(_("name"), max_length=200, blank=True)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, blank=True)
    currency = models.CharField(
        _("currency"),
        max_length=3,
        default="TWD",
        validators=[currency_code],
    )
    price_year = models.PositiveSmallIntegerField(
        _("price year"),
        default=this_year,
        validators=between(1900, 2200),
        help_text=_("Taken for amounts that are entered without a year."),
    )
    self_approval = models.BooleanField(
        _("managers may approve their own inspections"), default=False
    )
    synthetic = models.BooleanField(
        _("synthetic"), default=False, help_text=_("Made-up data, labelled as such everywhere.")
    )
    credit = models.TextField(_("source of the data"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("site")
        verbose_name_plural = _("sites")
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(
                Lower("code"),
                name="site_code_unique",
                violation_error_message=_("Another site has this code."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()

    def get_absolute_url(self) -> str:
        return reverse("core:site", args=[self.pk])

    def clean(self) -> None:
        self.code = plain(self.code)


class Grant(Logged):
    site_path = "site"

    user = models.ForeignKey(User, models.CASCADE, related_name="grants", verbose_name=_("user"))
    site = models.ForeignKey(Site, models.CASCADE, related_name="grants", verbose_name=_("site"))
    role = models.CharField(_("role"), max_length=10, choices=Role)

    class Meta:
        verbose_name = _("role")
        verbose_name_plural = _("roles")
        constraints = [models.UniqueConstraint("user", "site", "role", name="grant_unique")]

    def __str__(self) -> str:
        return f"{self.user.username} {self.site.code} {self.get_role_display()}"


class Setting(Logged):
    """What an administrator has changed of one group of `core.parameters`."""

    group = models.CharField(max_length=80, unique=True)
    values = models.JSONField(_("values that differ from the defaults"), default=dict, blank=True)

    class Meta:
        verbose_name = _("setting")

    def __str__(self) -> str:
        return self.group

    @property
    def owning_site_id(self) -> None:
        return None  # it holds for every site


class Upload(Logged):
    """A photo or a document. `core.uploads` keeps its bytes, under their hash."""

    name = models.CharField(_("file"), max_length=255)
    caption = models.CharField(_("caption"), max_length=300, blank=True)
    digest = models.CharField("SHA-256", max_length=64, editable=False)
    size = models.PositiveBigIntegerField(_("size in bytes"), editable=False)
    is_picture = models.BooleanField(_("picture"), default=False, editable=False)
    # As the camera wrote them, if it did.
    taken_at = models.DateTimeField(_("taken at"), null=True, blank=True)
    lon = models.FloatField(_("longitude"), null=True, blank=True)
    lat = models.FloatField(_("latitude"), null=True, blank=True)
    uploaded_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("uploaded by")
    )
    uploaded_at = models.DateTimeField(_("uploaded at"), default=timezone.now)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return self._address("original")

    @property
    def preview_url(self) -> str:
        return self._address("preview")

    @property
    def thumbnail_url(self) -> str:
        return self._address("thumbnail")

    def _address(self, rendition: str) -> str:
        return reverse("core:upload", args=[self._meta.model_name, self.pk, rendition])


class TokenQuerySet(models.QuerySet["Token"]):
    def visible_to(self, actor: Actor) -> Self:
        return self.all() if is_administrator(actor) else self.filter(user=user_of(actor))


class Token(models.Model):
    """An API token. Only its hash is kept: the user sees the token once."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)

    objects = TokenQuerySet.as_manager()

    class Meta:
        verbose_name = _("API token")
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name


class Change(models.Model):
    """One line of the change log: who changed which fields of what, from what, to what."""

    class Event(models.TextChoices):
        CREATED = "created", _("Created")
        CHANGED = "changed", _("Changed")
        DELETED = "deleted", _("Deleted")
        SUBMITTED = "submitted", _("Submitted")
        RETURNED = "returned", _("Returned")
        APPROVED = "approved", _("Approved")
        APPROVED_ON_LOAD = "approved_on_load", _("Approved as a past record")
        SUPERSEDED = "superseded", _("Superseded")

    site_path = "site"

    at = models.DateTimeField(default=timezone.now)
    username = models.CharField(max_length=150, blank=True, help_text="Blank for a command.")
    site = models.ForeignKey(Site, models.PROTECT, null=True, related_name="+")
    event = models.CharField(_("event"), max_length=20, choices=Event)
    record = models.CharField(max_length=80, help_text="Such as assets.unit:12.")
    filed_under = models.CharField(max_length=80, db_index=True)
    label = models.TextField()
    before = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    source = models.TextField(blank=True, help_text="The file that was loaded, if any.")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.label} {self.event}"


class JobQuerySet(ScopedQuerySet["Job"]):
    def _at_sites(self, site_ids: set[int]) -> Self:
        covered = Job.sites.through.objects.filter(site_id__in=site_ids)
        return self.filter(pk__in=covered.values("job_id"))


class Job(models.Model):
    """Background work. This row is the truth about it; the broker only wakes a worker."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    kind = models.CharField(max_length=40)
    sites = models.ManyToManyField(Site, related_name="+")
    inputs = models.JSONField(encoder=DjangoJSONEncoder)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.PositiveSmallIntegerField(default=0, help_text="Per cent.")
    # Anyone at one of the job's sites can read this, so it holds no site's figures.
    result = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    language = models.CharField(max_length=10)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    seen_at = models.DateTimeField(
        default=timezone.now, help_text="When it was last sent to the broker or known to run."
    )
    finished_at = models.DateTimeField(null=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["status", "seen_at"])]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def is_finished(self) -> bool:
        return self.status not in (self.Status.QUEUED, self.Status.RUNNING)


class RepetitionQuerySet(ScopedQuerySet["Repetition"]):
    def _at_sites(self, site_ids: set[int]) -> Self:
        return self.filter(job__in=Job.objects.all()._at_sites(site_ids))


class Repetition(models.Model):
    """A job that is to be run again at a set time, with the same inputs and sites."""

    class Every(models.TextChoices):
        ONCE = "once", _("Once")
        DAY = "day", _("Every day")
        WEEK = "week", _("Every week")
        MONTH = "month", _("Every month")

    job = models.OneToOneField(Job, models.PROTECT, related_name="repetition")
    every = models.CharField(_("how often"), max_length=10, choices=Every)
    first_at = models.DateTimeField(_("first run"))
    next_at = models.DateTimeField(_("next run"), db_index=True, editable=False)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = RepetitionQuerySet.as_manager()

    class Meta:
        verbose_name = _("scheduled job")
        ordering = ["next_at"]

    def __str__(self) -> str:
        return f"{self.job} {self.every}"
