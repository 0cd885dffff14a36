from django.utils.translation import gettext_lazy as _

from core import navigation
from core.access import Action

navigation.add(
    navigation.MenuEntry(80, _("Files"), "core:files", needs=(Action.RECORD, Action.EXPORT))
)
