from __future__ import annotations

from typing import Self

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.choices import AttachmentCategory
from assets.models.asset import Asset
from assets.models.unit import Unit
from core.access import Action, Actor, ScopedQuerySet
from core.models import Upload
from core.text import tidy


class AttachmentQuerySet(ScopedQuerySet["Attachment"]):
    def current(self) -> Self:
        return self.filter(removed_at=None)

    def visible_to(self, actor: Actor, action: Action = Action.VIEW) -> Self:
        """A removed attachment is kept, and served to nobody."""
        return super().visible_to(actor, action).current()


class Attachment(Upload):
    """A drawing, document or photo of an asset, or of one of its units."""

    site_path = "asset__site"

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="attachments")
    unit = models.ForeignKey(
        Unit, models.PROTECT, null=True, blank=True, related_name="attachments"
    )
    category = models.CharField(_("category"), max_length=10, choices=AttachmentCategory)
    removed_at = models.DateTimeField(null=True, blank=True)
    removed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )

    objects = AttachmentQuerySet.as_manager()

    class Meta:
        verbose_name = _("attachment")
        ordering = ["-id"]

    @property
    def filed_under(self) -> Asset:
        return self.asset

    def clean(self) -> None:
        self.caption = tidy(self.caption)
