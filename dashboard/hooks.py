from django.utils.translation import gettext_lazy as _

from core import navigation

navigation.add(navigation.MenuEntry(10, _("Dashboard"), "dashboard:home"))
