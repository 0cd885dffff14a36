from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core import log_words, navigation
from core.log_words import DEFAULT, Words
from core.models import Change, Site
from planning.budgets.choices import Account, Reason, Work
from planning.budgets.models import Plan, Project
from ratings.urgency import Urgency

_NO_CAP, _NONE = _("(no cap)"), _("(none)")
_ACCOUNTS = {key: Words(label, _NO_CAP) for key, label in Account.choices}
_DECISION = {
    "pin": Words(_("Pin to a year"), _NONE),
    "excluded": Words(Reason.EXCLUDED.label, _("No")),
    "tie": Words(_("Tie together"), _NONE),
    "duration": Words(Project._meta.get_field("duration").verbose_name, DEFAULT),
}


def _site(key: str, _change: Change, name: log_words.Name) -> Words:
    return Words(name(Site, key), _NO_CAP)


def _candidate(key: str, _change: Change, name: log_words.Name) -> Words:
    """Its key is the work, the id of its project or asset, and for repairs their urgency."""
    work, pk, *urgency = key.split(":")
    words = (
        dict(Work.choices).get(work, Work.REPAIR.label),
        name(Project if work == Work.PROJECT else Asset, pk),
        *(dict(Urgency.choices).get(each, each) for each in urgency),
    )
    return Words(" · ".join(map(str, words)), _NONE, part=log_words.parts(_DECISION))


log_words.describe(
    Plan,
    account_caps=Words(part=log_words.parts(_ACCOUNTS)),
    site_caps=Words(part=_site),
    work=Words(choices=dict(Work.choices)),
    decisions=Words(part=_candidate),
    job=_("Job"),
    created_by=_("created by"),
    approved_by=_("Approved by"),
)
navigation.add(navigation.MenuEntry(60, _("Budgets"), "budgets:plans"))
navigation.add(
    navigation.MenuEntry(61, _("Own projects"), "budgets:projects", under="budgets:plans")
)
