from django.utils.translation import gettext_lazy as _

from core import datafiles, parameters
from core.parameters import Group, Parameter, number

_SHIPPED = datafiles.read("planning.budgets", "budget")
CURVE: list[float] = _SHIPPED["curve"]

GROUP = parameters.register(
    Group(
        "budgets",
        _("Budgets"),
        _("Budget plans"),
        _("They apply the next time that a draft is solved."),
        [
            Parameter(
                "retrofit_per_year",
                _("Most that one retrofit spends in a year"),
                _SHIPPED["retrofit_per_year"],
                number(1, 10**12),
            ),
            Parameter(
                "effort",
                _("Effort of the search (1 is usual; 10 may take minutes)"),
                1,
                number(0, 100),
                provisional=False,
            ),
        ],
    )
)
