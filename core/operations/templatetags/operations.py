from django import template

from core import first_start

register = template.Library()
register.simple_tag(first_start.is_due, name="setup_is_due")
