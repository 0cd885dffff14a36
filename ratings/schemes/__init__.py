"""The rating schemes. A new one is a module here and an entry in `SCHEMES`."""

from django.utils.functional import Promise

from ratings.schemes.base import Scheme
from ratings.schemes.harbour import Harbour

SCHEMES: dict[str, Scheme] = {scheme.name: scheme for scheme in (Harbour(),)}


def scheme_choices() -> list[tuple[str, str | Promise]]:
    return [(name, scheme.label) for name, scheme in SCHEMES.items()]


def schemes_for(asset_kind: str) -> list[Scheme]:
    """The schemes that can rate a kind of asset, the usual one first."""
    return [scheme for scheme in SCHEMES.values() if asset_kind in scheme.asset_kinds]


def rated_kinds() -> set[str]:
    return {kind for scheme in SCHEMES.values() for kind in scheme.asset_kinds}
