from django.apps import AppConfig
from django.urls import register_converter
from django.urls.converters import StringConverter
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_lazy as _


class FileFormat(StringConverter):
    regex = "csv|xlsx"


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = _("Sites and accounts")

    def ready(self) -> None:
        register_converter(FileFormat, "format")
        # These modules register an app's kinds of file, its jobs, and its parts of shared pages.
        autodiscover_modules("tables", "tasks", "hooks")
