import pytest

from tests.screening.helpers import bridge_with


@pytest.fixture
def bridge(site):
    """B1: four simple spans of 1975 on single columns, as the register alone describes it."""
    return bridge_with(
        span_layout="20+2@40+20",
        design_year=1975,
        ground="medium",
        liquefaction_index=8,
        zone_pga=0.28,
        skew_deg=18,
        gradient_pct=-3,
        foundation_type="pile",
        continuity="simple",
        pier_type="single_column",
        pier_height_m=9,
        seat_length_cm=54,
        restrainers="no",
        hinges=0,
    )
