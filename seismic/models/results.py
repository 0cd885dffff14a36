from django.db import models
from django.utils import timezone

from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Job, Site


class Assessment(models.Model):
    """What a job computed, with all that it takes to compute it again."""

    job = models.OneToOneField(Job, models.PROTECT, primary_key=True, related_name="assessment")
    method_version = models.PositiveSmallIntegerField()
    parameters = models.JSONField()
    # Each asset's inputs and results: see `seismic.columnar`.
    columns = models.BinaryField()
    read_at = models.DateTimeField(default=timezone.now, help_text="When it read the register.")
    stamps = models.JSONField(default=dict, help_text="Each site's stamp at that time, by its id.")

    def __str__(self) -> str:
        return str(self.job)


class Part(models.Model):
    """Some of a running job's assets, for any worker to compute: see `seismic.sharing`."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="+")
    method_version = models.PositiveSmallIntegerField()
    parameters = models.JSONField()
    given = models.BinaryField()
    taken = models.BooleanField(default=False)
    found = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"{self.job} part {self.pk}"


class Standing(models.Model):
    """A site's latest good result of one kind of assessment. A job that fails leaves it be."""

    site_path = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=40)
    job = models.ForeignKey(Job, models.PROTECT, related_name="+")
    read_at = models.DateTimeField()
    stamp = models.BigIntegerField()
    refreshed_for = models.BigIntegerField(
        null=True, help_text="The stamp for which a refresh was last queued."
    )
    summary = models.JSONField(default=dict, help_text="The site's totals, for quick pages.")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint("site", "kind", name="standing_unique")]

    def __str__(self) -> str:
        return f"{self.site} {self.kind}"


class Revision(models.Model):
    """How often something that an asset's assessments rest on has changed."""

    asset = models.OneToOneField(Asset, models.CASCADE, primary_key=True, related_name="+")
    site = models.ForeignKey(Site, models.CASCADE, related_name="+", db_index=False)
    number = models.PositiveIntegerField(default=0)
    changed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["site", "number"], name="revision_sums")]

    def __str__(self) -> str:
        return f"{self.asset} {self.number}"
