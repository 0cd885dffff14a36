from django.utils.translation import gettext_lazy as _

from core import navigation

navigation.add(navigation.MenuEntry(50, _("Earthquakes"), "seismic:scenarios"))
