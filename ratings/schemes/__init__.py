"""The rating schemes. A new one is a module here and an entry in `SCHEMES`."""

from django.utils.functional import Promise

from core import parameters
from ratings.schemes.ad import AToD
from ratings.schemes.base import Scheme
from ratings.schemes.deru import Deru
from ratings.schemes.harbour import Harbour
from ratings.schemes.mlit import Mlit

#: As shipped: enough to read and name a grade. For urgencies and figures, use `in_force`.
SCHEMES: dict[str, Scheme] = {each.name: each() for each in (Harbour, Deru, AToD, Mlit)}


@parameters.derived
def in_force(name: str) -> Scheme:
    """A scheme with an administrator's changes."""
    scheme = SCHEMES[name]
    return type(scheme)(scheme.settings.values())


def scheme_choices() -> list[tuple[str, str | Promise]]:
    return [(name, scheme.label) for name, scheme in SCHEMES.items()]


def schemes_for(asset_kind: str) -> list[Scheme]:
    """The schemes that can rate a kind of asset, the usual one first."""
    return [scheme for scheme in SCHEMES.values() if asset_kind in scheme.asset_kinds]
