"""Polling the operator's feeds. An address may hold a key: only its host is shown or logged."""

import hashlib
import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from core import parameters
from core.access import OPERATOR
from core.models import Site
from inspections.alerts.models import Alert
from inspections.alerts.services import raise_alerts
from seismic.events import alerts, reading
from seismic.events.models import Poll
from seismic.events.services import receiving

logger = logging.getLogger(__name__)

TIMEOUT_S = 30.0
MAX_BYTES = 100 * 2**20
_MISSED_POLLS = 5  # in a row, failed or never made: then the feed counts as down


class _Failure(Exception):
    """Its words are put into each language, and never hold the address."""

    def __init__(self, words: Any, **facts: object) -> None:
        self.causes = _in_every_language(lambda: str(words) % facts if facts else str(words))


@dataclass(frozen=True)
class Status:
    host: str
    poll: Poll | None

    @property
    def is_silent(self) -> bool:
        patience = timedelta(seconds=_MISSED_POLLS * settings.EARTHQUAKE_FEED_EVERY_S + TIMEOUT_S)
        return self.poll is None or self.poll.tried_at < timezone.now() - patience

    @property
    def is_down(self) -> bool:
        return self.poll is None or self.is_silent or self.poll.failures >= _MISSED_POLLS

    @property
    def failure(self) -> str:
        return _in_active_language(self.poll.failure) if self.poll else ""

    @property
    def skipped(self) -> str:
        return _in_active_language(self.poll.skipped) if self.poll else ""


def statuses() -> list[Status]:
    addresses = settings.SECRET_EARTHQUAKE_FEEDS
    polls = Poll.objects.in_bulk([_hash(each) for each in addresses], field_name="address_hash")
    return [Status(_host(each), polls.get(_hash(each))) for each in addresses]


def poll_all() -> None:
    """Two polls may overlap: a report that comes twice changes nothing."""
    for address in settings.SECRET_EARTHQUAKE_FEEDS:
        with parameters.pinned():
            _poll(address)


def _poll(address: str) -> None:
    host = _host(address)
    before = Poll.objects.filter(address_hash=_hash(address)).first()
    outcome: dict[str, object] = {"failure": {}}
    try:
        content = _fetch(address)
        content_hash = hashlib.sha256(content).hexdigest()
        if not (before and before.content_hash == content_hash):
            outcome |= {"skipped": _take(content, host), "content_hash": content_hash}
        outcome["succeeded_at"] = timezone.now()
    except _Failure as failure:
        logger.warning("The earthquake feed at %s failed: %s", host, failure.causes["en"])
        outcome["failure"] = failure.causes
    except Exception as error:  # one feed's fault must not keep the next from being read
        logger.exception("The answer of the earthquake feed at %s was not stored", host)
        cause = _("An unexpected %(error)s stopped it. The server's log has the details.")
        outcome["failure"] = _Failure(cause, error=type(error).__name__).causes
    _record(address, outcome | {"tried_at": timezone.now()})


@transaction.atomic
def _record(address: str, outcome: dict[str, object]) -> None:
    """The row stays locked, so that of two polls that overlap only one alerts the managers."""
    poll, _is_new = Poll.objects.update_or_create(address_hash=_hash(address), defaults=outcome)
    poll.failures = poll.failures + 1 if poll.failure else 0
    poll.save(update_fields=["failures"])
    if poll.failures == _MISSED_POLLS:
        status = Status(_host(address), poll)
        news = [
            alerts.feed_down(site, status.host, lambda: status.failure)
            for site in Site.objects.all()
        ]
        # A feed that comes and goes must not bury a real earthquake under its alerts.
        waiting = set(Alert.objects.unacknowledged().values_list("site", "subject"))
        raise_alerts(OPERATOR, [new for new in news if (new.site_id, new.subject) not in waiting])


def _take(content: bytes, host: str) -> dict[str, str]:
    """Receive an answer's reports at every site. Return why some were left out."""
    try:
        found = reading.read(content)
    except ValidationError as error:
        raise _Failure(lazy(_objections, str)(content)) from error
    if not (sites := list(Site.objects.all())):
        raise _Failure(_("The register is empty. Load some assets first."))
    receiving.receive(OPERATOR, found, sites, host)
    return _in_every_language(lambda: _objections(content)) if found.unusable else {}


def _objections(content: bytes) -> str:
    try:
        return " ".join(reading.read(content).unusable[:5])
    except ValidationError as error:
        return " ".join(error.messages)


def _fetch(address: str) -> bytes:
    """The libraries' own messages can quote the address, so none of them is passed on."""
    if not address.lower().startswith(("http://", "https://")):
        raise _Failure(_("Its address must begin with https:// or http://."))
    try:
        content = _download(address)
    except HTTPError as error:
        error.close()
        raise _Failure(_("It answered with HTTP status %(status)d."), status=error.code) from None
    except Exception as error:
        cause = error.reason if isinstance(error, URLError) else error
        if isinstance(cause, TimeoutError):
            words = _("It did not answer within %(seconds)g s.")
            raise _Failure(words, seconds=TIMEOUT_S) from None
        name = type(cause if isinstance(cause, Exception) else error).__name__
        raise _Failure(_("It could not be reached (%(error)s)."), error=name) from None
    if len(content) > MAX_BYTES:
        raise _Failure(_("Its answer is larger than %(limit)d MB."), limit=MAX_BYTES // 2**20)
    return content


def _download(address: str) -> bytes:
    deadline, content = time.monotonic() + TIMEOUT_S, bytearray()
    with request.build_opener().open(address, timeout=TIMEOUT_S) as answer:
        while len(content) <= MAX_BYTES and (chunk := answer.read1(2**16)):
            content += chunk
            if time.monotonic() > deadline:  # the socket's timeout starts anew with every byte
                raise TimeoutError
    return bytes(content)


def _host(address: str) -> str:
    try:
        return urlsplit(address).hostname or "?"
    except ValueError:
        return "?"


def _hash(address: str) -> str:
    return hashlib.sha256(address.encode()).hexdigest()


def _in_every_language(words: Callable[[], str]) -> dict[str, str]:
    texts = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts[language] = words()
    return texts


def _in_active_language(texts: dict[str, str]) -> str:
    return texts.get(translation.get_language() or "", texts.get("en", ""))
