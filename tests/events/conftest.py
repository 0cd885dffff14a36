import pytest

from tests.events.steps import bridges


@pytest.fixture
def route(site):
    """Going east from 121° E, 24° N, where the tests' earthquakes are: 0, 20, 41 and 305 km."""
    bridges("FAR,124,24,A", "MID,121.4,24,", "NEAR,121.2,24,C", "AT,121,24,C")
    return site
