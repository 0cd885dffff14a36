from datetime import UTC, datetime

import pytest
from django.utils import timezone


@pytest.fixture(autouse=True)
def today(monkeypatch):
    """It is 15 June 2024 in Taipei, though still the 14th in UTC."""
    monkeypatch.setattr(timezone, "now", lambda: datetime(2024, 6, 14, 17, tzinfo=UTC))
    return timezone.localdate()
