from django import template

from inspections.schedule import queries

register = template.Library()
register.filter(queries.schemes_on_offer)
