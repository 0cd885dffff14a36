"""Numbers as people read them, on pages and in messages."""

from decimal import ROUND_HALF_UP, Decimal

from django.utils.translation import gettext as _


def figure(value: float | Decimal | None) -> str:
    """A measurement as it was entered, with no trailing zeros."""
    return "" if value is None else f"{float(value):,.10g}"


def beside(value: float | None, limit: float, places: int = 3) -> str:
    """With more decimals where rounding would take it across a limit that it is judged by."""
    if value is None:
        return ""
    texts = (f"{value:.{n}f}" for n in range(places, 18))
    return next((t for t in texts if (float(t) >= limit) == (value >= limit)), repr(value))


def money(amount: float | Decimal | None) -> str:
    if amount is None:
        return "—"
    return f"{Decimal(amount).quantize(Decimal(1), ROUND_HALF_UP):,}"


def percent(share: float | None, places: int = 0) -> str:
    return "—" if share is None else f"{share:.{places}%}"


def share(part: float | None) -> str:
    """A share of a whole, in per cent. Only all of it is 100%, and only none of it is 0%."""
    return percent(min(max(part, 0.01), 0.99) if part and part < 1 else part)


def prices(currency: str, price_year: int) -> str:
    """What every amount is shown with."""
    return _("%(currency)s, %(year)s prices") % {"currency": currency, "year": price_year}
