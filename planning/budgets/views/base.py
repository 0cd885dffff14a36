from django.http import HttpRequest

from core.access import Action
from core.views.base import visible_or_404
from planning.budgets.models import Plan
from planning.budgets.queries import PLANS
from planning.budgets.services import plans


def plan_or_404(request: HttpRequest, pk: int, action: Action = Action.VIEW) -> Plan:
    """One whose every site the user may see, and at which they may do this."""
    plan = visible_or_404(request, PLANS, pk)
    plans.require_all(request.user, action, plan.sites.all())
    return plan
