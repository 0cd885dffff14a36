"""How much each component type counts, in an index and in the order of repairs."""

from collections.abc import Mapping

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from assets import catalogue
from core import parameters
from core.parameters import Group, Parameter
from core.text import lazy_name

TOPIC = _("Ratings")


def _group(key: str, label: Promise, types: Mapping[str, catalogue.ComponentType]) -> Group:
    description = _(
        "A change recomputes the indices and the order of repairs in the background. "
        "Approved reports keep the weights that they were approved with."
    )
    weight = parameters.number(0.01, 1000)
    lines = [Parameter(t.key, lazy_name(t), t.weight, weight) for t in types.values()]
    return parameters.register(Group(key, TOPIC, label, description, lines))


GROUPS = (
    _group("weights-harbour", _("Weights of harbour components"), catalogue.HARBOUR_COMPONENTS),
    _group("weights-bridge", _("Weights of bridge items"), catalogue.BRIDGE_COMPONENTS),
)


@parameters.derived
def weights() -> Mapping[str, float]:
    return {key: weight for group in GROUPS for key, weight in group.values().items()}
