import pytest

from inspections.models import Inspection
from inspections.services import findings, workflow

FALLEN = {"unit": "B01", "component": "fender", "defect": "fallen", "grade": "4", "count": 1}


@pytest.fixture
def submit(wharf, inspector):
    """Submits a patrol of W1. Each finding is a fallen fender, but for what is given."""

    def patrol(*listed, date="2020-01-01", **facts):
        draft = Inspection(asset=wharf, date=date, kind="routine", **facts)
        findings.start_inspection(inspector, draft, [FALLEN | each for each in listed or [{}]])
        return workflow.submit(inspector, draft)

    return patrol
