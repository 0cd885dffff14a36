import pytest

from core import jobs
from core.access import OPERATOR
from planning.budgets import snapshot
from planning.budgets.models import Plan
from planning.budgets.queries import PLANS
from planning.budgets.services import plans
from tests.helpers import load


@pytest.fixture
def planner(user):
    return user("planner")


@pytest.fixture
def projects(wharf):
    """For 100, the best is B and C. The best value for money, A, would leave 40 unspent."""
    rows = ("A,60,100", "B,50,75", "C,50,70", "D,500,5000")
    lines = (f"KEL,W1,{row},2030" for row in rows)
    load("candidates", "\n".join(["site,asset,title,cost,benefit,price_year", *lines]))
    return {project.title: f"project:{project.pk}" for project in wharf.projects.all()}


@pytest.fixture
def solve(db):
    """Makes a plan from 2030 with no discount or inflation, and solves it."""

    def make(*caps, sites=(), **terms):
        usual = {"name": "Plan", "start_year": 2030, "discount_pct": 0, "inflation_pct": 0}
        plan = Plan(caps=list(caps), **usual | terms)
        job = plans.run(OPERATOR, plan, sites)
        assert job.status == "done", job.error
        return PLANS.get(pk=plan.pk)

    return make


@pytest.fixture
def work():
    """Does a plan's queued job, as a worker would, and reads the plan again."""

    def do(plan):
        jobs.run(Plan.objects.get(pk=plan.pk).job_id)
        return PLANS.get(pk=plan.pk)

    return do


@pytest.fixture
def outcome():
    """Each candidate's year, or why it has none; by its title, or by a repair's urgency."""
    return lambda plan: {
        row["title"] or row["urgency"] or row["asset"]: row["year"] or row["reason"]
        for row in snapshot.candidates(plan)
    }
