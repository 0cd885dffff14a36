from datetime import date

from core import changes
from core.access import OPERATOR
from core.models import Change

EMPTY, UNKNOWN = "(empty)", '<span class="muted">unknown</span>'


def test_an_empty_text_or_day_is_empty_and_a_missing_fact_is_unknown(wharf, manager, browse):
    wharf.name, wharf.notes, wharf.retired_on = "", "Dredged", date(2020, 1, 1)
    wharf.year_built, wharf.importance = 1980, "A"
    changes.save(OPERATOR, wharf)
    page = browse(manager).get("/changes/").text
    assert f"<del>西1號</del> {EMPTY}" in page
    assert f"<del>{EMPTY}</del> Dredged" in page
    assert f"<del>{EMPTY}</del> 2020-01-01" in page
    assert f"<del>{UNKNOWN}</del> 1980" in page
    assert f"<dt>Importance</dt><dd><del>{UNKNOWN}</del>" in page
    assert Change.objects.latest("pk").before["notes"] == ""
