from django import template

from seismic import totals

register = template.Library()
register.filter(totals.chance)
