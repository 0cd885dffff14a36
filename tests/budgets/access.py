import uuid

from core.access import OPERATOR
from planning.budgets.models import Plan, Project
from planning.budgets.services import plans
from tests.helpers import MANAGER, OFFICE, PLANNER, SECRET

RESTRICTED = {
    "GET budgets:plan-new budgets:plan-edit budgets:project-new budgets:project-edit": PLANNER,
    "POST budgets:plan-decide budgets:plan-solve budgets:plan-save budgets:plan-copy": PLANNER,
    "POST budgets:plan-remove budgets:project-remove": PLANNER,
    "POST api:plan-list api:plan-decide api:plan-solve api:plan-save api:plan-copy": PLANNER,
    "POST api:project-list api:load-candidates": PLANNER,
    "PATCH api:plan-detail api:project-detail": PLANNER,
    "DELETE api:plan-detail api:project-detail": PLANNER,
    "POST budgets:plan-approve budgets:plan-withdraw api:plan-approve api:plan-withdraw": MANAGER,
    "POST budgets:plan-order api:plan-order": OFFICE,
    "GET budgets:plan-export api:plan-export": OFFICE,
}
READ_BY_ALL = """
    budgets:plans budgets:plan budgets:plan-funded budgets:plan-unfunded budgets:plan-decisions
    budgets:plan-lines budgets:plan-compare budgets:plan-progress budgets:projects budgets:job
    api:plan-list api:plan-detail api:plan-candidates api:plan-lines api:plan-compare
    api:plan-progress api:plan-orders api:project-list api:project-detail
"""


def records(ids, inspector):
    project = Project.objects.create(
        asset_id=ids["asset"], title=SECRET, cost=1, benefit=0, currency="TWD"
    )
    # A pinned project leaves nothing to search for, which keeps this quick.
    decided = {f"project:{project.pk}": {"pin": 2030, "tie": SECRET}}
    plan = Plan(name=SECRET, start_year=2030, caps=["9"], work=["project"], decisions=decided)
    plan.discount_pct = plan.inflation_pct = 0
    job = plans.run(OPERATOR, plan, [project.asset.site])
    return {
        "plan": plan.pk,
        "project": project.pk,
        "budgets:job": {"pk": job.pk},
        "api:plan-compare": {"other": plan.pk},
    }


def bodies(ids):
    project = {"asset_id": ids["asset"], "title": "Dredging", "cost": 1, "benefit": 1}
    return {"api:project-list": project, "budgets:plan-copy": {"reference": uuid.uuid4()}}
