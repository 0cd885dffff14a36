import pytest

from inspections.queries import DEFECTS
from planning.orders.services import orders
from tests.helpers import survey


@pytest.fixture
def planner(user):
    return user("planner")


@pytest.fixture
def defects(wharf):
    """A crack of 2 m, a spall that was not measured, and two fallen fenders."""
    rows = ("B01,beam,B1,crack,3,2m", "B01,beam,B2,spall,2,", "B02,fender,,fallen,4,2個")
    survey("2020-01-01", "periodic", *rows)
    return {each.latest.defect: each for each in DEFECTS.all()}


@pytest.fixture
def order(defects, planner):
    [made] = orders.order_defects(planner, defects.values()).made
    return made


@pytest.fixture
def line(order):
    """The order's line for a kind of defect, as it is stored now."""
    return lambda defect: order.lines.get(finding__defect=defect)
