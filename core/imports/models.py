from typing import Any
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.models import Job, User
from core.tables import loading
from core.tables.report import Report


class Import(models.Model):
    """A file that a user sent, and what came of its latest check or load. It is kept for a week."""

    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=40)
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField(help_text="In bytes.")
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    turn = models.PositiveIntegerField(default=0, help_text="Only the latest may save or report.")
    options = models.JSONField(default=dict)
    job = models.OneToOneField(Job, models.SET_NULL, null=True, related_name="+")
    outcome = models.JSONField(null=True)
    positions = models.JSONField(default=list)
    bad_rows = models.JSONField(default=list)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("imports:import", args=[self.uuid])

    @property
    def loader(self) -> type[loading.Loader]:
        return loading.loaders[self.kind]

    @property
    def path(self) -> str:
        """Of the file, in the storage."""
        return f"imports/{self.uuid}"

    @property
    def verdict(self) -> str:
        """In the active language, which the rest of the outcome may not be in."""
        facts = {name: (self.outcome or {})[name] for name in ("bad_rows", "refused", "saved")}
        return Report(self.name, **facts).verdict

    def shown_columns(self) -> list[dict[str, Any]]:
        return self.outcome["columns"] if self.outcome else []


class ColumnMapping(models.Model):
    """A user's corrections to the matched columns, for any file with the same headings."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=40)
    name = models.CharField(max_length=255, help_text="Of the file that it was made for.")
    headings = models.JSONField()
    mapping = models.JSONField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def pairs(self) -> list[tuple[str, str]]:
        return list(self.mapping.items())
