from typing import Any

from django.dispatch import receiver

from core import log_words
from core.models import User
from core.passwords import password_set
from core.security.models import Failure


@receiver(password_set)
def _forget_failures(user: User, **kwargs: Any) -> None:
    """They were guesses at the old one, and whoever has forgotten theirs has usually made five."""
    Failure.objects.filter(username=user.username).delete()


log_words.describe(Failure, browser=log_words.HIDDEN)
