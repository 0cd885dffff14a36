"""A facility's grade, A (worst) to D, from its items' findings, a to d. Provisional."""

from collections import Counter
from collections.abc import Iterable, Mapping

from ratings.methods._data import read

DATA = read("mlit")
SHARES_PCT: dict[str, float] = {key: value for key, value in DATA.items() if key.endswith("_pct")}


def item_grade(
    item_class: str, findings: Iterable[str], shares_pct: Mapping[str, float] = SHARES_PCT
) -> str:
    """`item_class` is I, II or III; `findings` has one letter for each unit that was seen."""
    counts = Counter(findings)
    total, a, a_or_b = counts.total(), counts["a"], counts["a"] + counts["b"]
    if not total or counts.keys() - set("abcd") or item_class not in ("I", "II", "III"):
        raise ValueError("An item needs its class, and findings from a to d")

    def reaches(count: int, share: str) -> bool:
        return count * 100 >= shares_pct[share] * total

    if item_class == "I" and a_or_b:
        return "A" if a else "B"
    if item_class == "II":
        if reaches(a, "a_for_A_pct") or reaches(a_or_b, "a_or_b_for_A_pct"):
            return "A"
        if a or reaches(a_or_b, "a_or_b_for_B_pct"):
            return "B"
    return "D" if counts["d"] == total else "C"


def facility_grade(item_grades: Iterable[str]) -> str | None:
    """That of the worst item. None with no items."""
    return min(item_grades, default=None)
