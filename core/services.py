"""Writes to sites and API tokens."""

import hashlib
import secrets

from django.db import transaction

from core import changes
from core.access import Actor, require_administrator
from core.models import Site, Token, User


@transaction.atomic
def save_site(actor: Actor, site: Site, *, source: str = "") -> Site:
    require_administrator(actor)
    return changes.save(actor, site, source=source)


@transaction.atomic
def issue_token(actor: Actor, user: User, name: str) -> str:
    """Create an API token for a user and return it. It cannot be shown again."""
    if actor != user:
        require_administrator(actor)
    secret = secrets.token_urlsafe(32)
    token = Token(user=user, name=name, digest=token_digest(secret))
    token.full_clean()
    token.save()
    changes.line(actor, token).save()
    return secret


@transaction.atomic
def revoke_token(actor: Actor, token: Token) -> None:
    if actor != token.user:
        require_administrator(actor)
    changes.delete(actor, token)


def token_digest(secret: str) -> str:
    # A token is 256 random bits, so a fast hash is enough.
    return hashlib.sha256(secret.encode()).hexdigest()
