from inspections.models.condition import Condition, Override, Rated, Result, UnitCondition
from inspections.models.defect import Defect, Repair
from inspections.models.finding import MEASUREMENTS, QUANTITIES, Finding, Photo, new_reference
from inspections.models.inspection import Inspection

__all__ = [
    "MEASUREMENTS",
    "QUANTITIES",
    "Condition",
    "Defect",
    "Finding",
    "Inspection",
    "Override",
    "Photo",
    "Rated",
    "Repair",
    "Result",
    "UnitCondition",
    "new_reference",
]
