"""What managers are told. An alert is stored as text, so it is written in every language."""

from collections.abc import Callable, Sequence

from django.conf import settings
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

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
        shaking = _("Strongest predicted PGA: %(peak).3f g. Threshold: %(threshold)g g.")
        return f"{text} {shaking % {'peak': ranking.peak_pga, 'threshold': ranking.threshold_g}}"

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


def _alert(response: Response, words: Callable[[], str]) -> Alert:
    texts = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts.append(words())
    return Alert(
        site=response.site,
        kind=Alert.Kind.EARTHQUAKE,
        subject=f"{response.site.code} M {response.report.magnitude:.1f} {response.name}",
        details="\n".join(texts),
        page=response.get_absolute_url(),
        observed_on=timezone.localdate(response.report.origin_time),
    )
