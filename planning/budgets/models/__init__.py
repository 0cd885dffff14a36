from planning.budgets.models.plan import MOST_YEARS, Allocation, Placement, Plan, Solution
from planning.budgets.models.project import LONGEST_YEARS, Project

__all__ = ["LONGEST_YEARS", "MOST_YEARS", "Allocation", "Placement", "Plan", "Project", "Solution"]
