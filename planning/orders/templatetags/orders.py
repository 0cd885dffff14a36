from decimal import Decimal

from django import template

from core.figures import money

register = template.Library()


@register.filter
def exact_money(amount: Decimal | None) -> str:
    """As `money`, but an amount that was typed with cents keeps them."""
    return f"{amount:,.2f}" if amount and amount % 1 else money(amount)
