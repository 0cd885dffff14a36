from inspections.models.condition import (
    Condition,
    GradePeriod,
    Override,
    Rated,
    Result,
    UnitCondition,
)
from inspections.models.defect import URGENCY_RANKS, Defect, Repair
from inspections.models.finding import MEASUREMENTS, QUANTITIES, Finding, Photo, new_reference
from inspections.models.inspection import Inspection

__all__ = [
    "MEASUREMENTS",
    "QUANTITIES",
    "URGENCY_RANKS",
    "Condition",
    "Defect",
    "Finding",
    "GradePeriod",
    "Inspection",
    "Override",
    "Photo",
    "Rated",
    "Repair",
    "Result",
    "UnitCondition",
    "new_reference",
]
