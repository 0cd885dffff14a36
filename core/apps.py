from importlib import import_module
from importlib.util import find_spec
from itertools import product

from django.apps import AppConfig
from django.conf import settings
from django.urls import register_converter
from django.urls.converters import StringConverter
from django.utils.translation import gettext_lazy as _


class FileFormat(StringConverter):
    regex = "csv|xlsx"


class ExportFormat(StringConverter):
    regex = "csv|xlsx|geojson|gpkg"


class Rendition(StringConverter):
    regex = "original|preview|thumbnail"


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = _("Sites and accounts")

    def ready(self) -> None:
        register_converter(FileFormat, "format")
        register_converter(ExportFormat, "export_format")
        register_converter(Rendition, "rendition")
        # These modules register an app's settings, kinds of file, jobs and parts of shared pages.
        # Django's autodiscovery would also import libraries' modules of these names, slowly.
        for app, module in product(settings.OWN_APPS, ("parameters", "tables", "tasks", "hooks")):
            if find_spec(f"{app}.{module}"):
                import_module(f"{app}.{module}")
