from django.db import models

from core.models import Job


class Assessment(models.Model):
    """What a job computed, with all that it takes to compute it again."""

    job = models.OneToOneField(Job, models.PROTECT, primary_key=True, related_name="assessment")
    method_version = models.PositiveSmallIntegerField()
    parameters = models.JSONField()
    # Each asset's inputs and results, one array to a column, in NumPy's .npz format.
    columns = models.BinaryField()

    def __str__(self) -> str:
        return str(self.job)
