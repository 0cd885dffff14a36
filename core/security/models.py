from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Failure(models.Model):
    """A recent attempt to sign in that was wrong, or whose password is still being checked."""

    class Way(models.TextChoices):
        PASSWORD = "password", _("Password")
        KNOWN_BROWSER = "known_browser", _("Password, on the user's own browser")
        TOKEN = "token", _("API token")

    at = models.DateTimeField(default=timezone.now, db_index=True)
    way = models.CharField(_("signing in with"), max_length=20, choices=Way)
    address = models.CharField(_("network address"), max_length=50)
    # People type passwords into the wrong box, so a name is kept only if it is a user's.
    username = models.CharField(_("user"), max_length=150, blank=True)
    digest = models.CharField(max_length=64, blank=True, help_text="Of the name as typed.")
    browser = models.CharField(_("browser"), max_length=32, blank=True)

    class Meta:
        verbose_name = _("failed sign-in")
        ordering = ["-at"]

    def __str__(self) -> str:
        return f"{self.username} {self.address}".strip()
