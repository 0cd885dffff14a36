from django.utils.translation import gettext_lazy as _

from core import navigation

navigation.add(navigation.MenuEntry(60, _("Budgets"), "budgets:plans"))
navigation.add(
    navigation.MenuEntry(61, _("Own projects"), "budgets:projects", under="budgets:plans")
)
