from inspections.instruments.models.readings import (
    READINGS,
    LevelReading,
    PointReading,
    PotentialReading,
    Reading,
    SoundingReading,
    ThicknessReading,
)
from inspections.instruments.models.survey import InstrumentReport, Survey

__all__ = [
    "READINGS",
    "InstrumentReport",
    "LevelReading",
    "PointReading",
    "PotentialReading",
    "Reading",
    "SoundingReading",
    "Survey",
    "ThicknessReading",
]
