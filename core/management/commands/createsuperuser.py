from django.contrib.auth.management.commands import createsuperuser

from core.management.base import CaissonCommand


class Command(CaissonCommand, createsuperuser.Command):
    """Django's command, on a database that is created first if need be."""
