"""The harbour grade that a defect's measurements suggest. The inspector decides.

From the Institute of Transportation's harbour maintenance study (2014), table 5-3. A measurement
that equals a limit has not passed it, but for the ranges that the table starts at their limit.
"""

from collections.abc import Mapping

from ratings.methods._data import read

CRITERIA = read("criteria")
#: The measurements without which each defect gets no suggestion.
NEEDS = {
    "displacement": ("area_m2",),
    "crack": ("crack_width_mm",),
    "settlement": ("area_m2", "depth_cm"),
    "spall": ("width_cm", "depth_cm"),
    "scour": ("depth_cm",),
}


def suggested_grade(
    defect: str, measured: Mapping[str, float | None], limits: Mapping[str, float] | None = None
) -> int | None:
    """2, 3 or 4; or None, where there are no limits or a measurement that they need is missing.

    `measured` may hold area_m2, crack_width_mm, cracks_per_m2, width_cm and depth_cm.
    """
    size = {name: value for name, value in measured.items() if value is not None}
    if defect not in NEEDS or not size.keys() >= set(NEEDS[defect]):
        return None
    limit = limits or CRITERIA[defect]["limits"]
    if defect == "displacement":
        return 2 + (size["area_m2"] >= limit["small_m2"]) + (size["area_m2"] > limit["large_m2"])
    if defect == "scour":
        depth = size["depth_cm"]
        return 2 + (depth >= limit["shallow_cm"]) + (depth > limit["deep_cm"])
    if defect == "crack":
        width, many = size["crack_width_mm"], size.get("cracks_per_m2", 0) >= limit["many_per_m2"]
        return 4 if width > limit["wide_mm"] else 3 if many or width > limit["narrow_mm"] else 2
    return 2 + sum(size[name] > limit[name] for name in NEEDS[defect])
