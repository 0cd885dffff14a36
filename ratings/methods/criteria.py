"""The harbour grade that a defect's measurements suggest. The inspector decides.

From the Institute of Transportation's harbour maintenance study (2014), table 5-3. A measurement
that equals a limit has not passed it, but for the ranges that the table starts at their limit.
"""

from collections.abc import Mapping

from ratings.methods._data import read

CRITERIA = read("criteria")
#: Each defect's two steps above grade 2. A step is taken if any of its tests holds: a measurement,
#: whether reaching the limit is enough, and the limit's name.
STEPS: dict[str, tuple[tuple[tuple[str, bool, str], ...], ...]] = {
    "displacement": ((("area_m2", True, "small_m2"),), (("area_m2", False, "large_m2"),)),
    "crack": (
        (("crack_width_mm", False, "narrow_mm"), ("cracks_per_m2", True, "many_per_m2")),
        (("crack_width_mm", False, "wide_mm"),),
    ),
    "settlement": ((("area_m2", False, "area_m2"),), (("depth_cm", False, "depth_cm"),)),
    "spall": ((("width_cm", False, "width_cm"),), (("depth_cm", False, "depth_cm"),)),
    "scour": ((("depth_cm", True, "shallow_cm"),), (("depth_cm", False, "deep_cm"),)),
}


def suggested_grade(
    defect: str, measured: Mapping[str, float | None], limits: Mapping[str, float] | None = None
) -> int | None:
    """2, 3 or 4; or None, where there are no limits or a step lacks its first measurement.

    `measured` may hold area_m2, crack_width_mm, cracks_per_m2, width_cm and depth_cm.
    """
    size = {name: value for name, value in measured.items() if value is not None}
    if defect not in STEPS or any(step[0][0] not in size for step in STEPS[defect]):
        return None
    limit = limits or CRITERIA[defect]["limits"]

    def holds(name: str, reaching: bool, key: str) -> bool:
        return name in size and (size[name] >= limit[key] if reaching else size[name] > limit[key])

    return 2 + sum(any(holds(*test) for test in step) for step in STEPS[defect])
