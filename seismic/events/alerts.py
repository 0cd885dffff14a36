"""What managers are told. An alert is stored as text, so it is written in every language."""

from collections.abc import Callable, Sequence

from django.conf import settings
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.figures import beside
from core.models import Site
from core.text import tidy
from inspections.alerts.models import Alert
from inspections.schedule.models import Assignment
from seismic.events.models import Ranking, Response

_NAMED = 3


def assigned(response: Response, ranking: Ranking, new: Sequence[Assignment]) -> Alert:
    def words() -> str:
        if response.assigned_at:
            text = _("A new assessment adds special inspections: %(count)d. First: %(assets)s.")
        else:
            text = _("Special inspections assigned: %(count)d. First: %(assets)s.")
        first = pgettext("between items", ", ").join(str(each.asset) for each in new[:_NAMED])
        text %= {"count": len(new), "assets": first}
        if ranking.peak_pga is None:
            return text
        shaking = _("Strongest predicted PGA: %(peak)s g. Threshold: %(threshold)g g.")
        peak = beside(ranking.peak_pga, ranking.threshold_g)
        return f"{text} {shaking % {'peak': peak, 'threshold': ranking.threshold_g}}"

    return _alert(response, words)


def not_assessed(response: Response) -> Alert:
    return _alert(
        response,
        lambda: _(
            "The assessment failed, so inspections may be needed that were not assigned. "
            "The earthquake's page says why."
        ),
    )


def unplaced(response: Response) -> Alert:
    return _alert(
        response,
        lambda: _(
            "No asset of this site has a position, so its shaking is unknown and no inspection "
            "was assigned."
        ),
    )


def feed_down(site: Site, host: str, cause: Callable[[], str]) -> Alert:
    def words() -> str:
        text = _(
            "The feed keeps failing, so an earthquake would go unnoticed. Until it is read again, "
            "load any earthquake's report by hand."
        )
        return f"{text} {cause()}"

    headline = " ".join(_in_every_language(lambda: _("Feed is down")))
    return Alert(
        site=site,
        kind=Alert.Kind.EARTHQUAKE,
        subject=f"{headline} · {site.code} · {host[:200]}",
        details="\n".join(_in_every_language(words)),
        page=reverse("events:events"),
    )


def _in_every_language(words: Callable[[], str]) -> list[str]:
    texts = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts.append(tidy(words()))  # `Alert.notes` counts on one line for each
    return texts


def _alert(response: Response, words: Callable[[], str]) -> Alert:
    return Alert(
        site=response.site,
        kind=Alert.Kind.EARTHQUAKE,
        subject=f"{response.site.code} M {response.report.magnitude:.1f} {response.name}",
        details="\n".join(_in_every_language(words)),
        page=response.get_absolute_url(),
        observed_on=timezone.localdate(response.report.origin_time),
    )
