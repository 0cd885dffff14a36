from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class SeismicConfig(AppConfig):
    name = "seismic"
    verbose_name = _("Earthquakes")
