from django.db import models

from core.access import ScopedQuerySet
from core.models import Job, Site


class Forecast(models.Model):
    """A site's latest good fit. A job that fails or is cancelled leaves it be."""

    site_path = "site"

    site = models.OneToOneField(Site, models.PROTECT, related_name="+")
    job = models.ForeignKey(Job, models.PROTECT, related_name="+")
    read_at = models.DateTimeField(help_text="When it read the records.")
    stamp = models.JSONField(help_text="The state of the records then: see `queries.stamps`.")
    method_version = models.PositiveSmallIntegerField()
    parameters = models.JSONField()
    passages = models.JSONField(help_text="The counts to which the rates were fitted.")
    rates = models.JSONField(help_text="By scheme, component type and exposure.")
    stock = models.JSONField(help_text="Rows of `projection.Cohorts`.")
    defects = models.BinaryField(help_text="`projection.Defects`, as a columnar value.")

    objects = ScopedQuerySet.as_manager()

    def __str__(self) -> str:
        return str(self.site)
