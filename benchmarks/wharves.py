"""Times the checks of 400 cross-sections, no two alike, a quarter of each type.

python -m benchmarks.wharves [--multiple 0.1]
"""

import statistics
import time
from random import Random
from typing import Any

from benchmarks import timing
from benchmarks.installation import installation, parser

SITE = "PORT"
SECTIONS, RUNS = 400, 3
_VARIED = ("width_m", "weight_kn", "section_modulus_cm3", "surcharge_kpa", "ss_ii")


def main() -> None:
    count = round(SECTIONS * parser(__doc__).parse_args().multiple)
    with installation():
        timing.set_up_django()
        _install(count)
        print(timing.HEADER)
        _three_levels()
        label = "`assess wharves`: also as built, N ±20%, the forecast and the fragility curves"
        timing.command("assess wharves --out results.csv", times=RUNS, label=label)
        timing.pages(["/wharf-checks/", *(f"/wharf-checks/units/{pk}/" for pk in range(1, 5))])


def _install(count: int) -> None:
    """Each wharf has one unit, a borehole and an age. The site has three records."""
    from demo import ground, wharves
    from demo.loading import load_file, load_rows
    from seismic.wharves import files

    random, examples, logs = Random(1), list(wharves.SECTIONS.values()), ground.OF_THE_PORT
    assets, layers, text = [], [], []
    for number in range(count):
        code, section = f"W{number + 1}", _varied(examples[number % len(examples)], random)
        facts = {"importance": random.choice("ABBC"), "year_built": random.randint(1990, 2015)}
        assets.append({"code": code, "kind": "wharf", "structure_type": section["type"], **facts})
        water = {"ground_level_m": 3, "water_depth_m": round(random.uniform(1.5, 2.5), 2)}
        layers += ground.log(random.choice(logs)[2], borehole=f"BH-{code}", asset=code, **water)
        text += ["[[section]]", files.write(section, {"asset": code}).replace("[[", "[[section.")]
    load_rows("assets", assets, site=SITE)
    load_rows("units", [{"asset": each["code"], "unit": "B01"} for each in assets], site=SITE)
    load_rows("boreholes", layers, site=SITE)
    for seed in (1, 2, 3):
        load_file("records", f"synthetic-{seed}.at2", ground.record(seed), site=SITE)
    load_file("sections", "sections.toml", "\n".join(text).encode(), site=SITE)


def _varied(section: dict[str, Any], random: Random) -> dict[str, Any]:
    factors = {name: random.uniform(0.85, 1.15) for name in _VARIED}
    factors["ss_iii"] = factors["ss_ii"]  # level III must stay the stronger
    return section | {k: round(section[k] * factors[k], 3) for k in factors if k in section}


def _three_levels() -> None:
    """From the database to each level's grade and kt, on intact and on reduced soil."""
    from assets.models import Asset
    from core import parameters
    from seismic.wharves import queries, subjects

    seconds = []
    for _ in range(RUNS):
        start = time.perf_counter()
        with parameters.pinned():
            found = [
                [(at.verdict, at.grade, [each.kt for each in at.responses]) for at in levels]
                for subject in subjects.of(queries.to_check(Asset.objects.all()))
                for levels in [subject.study.today.levels]
            ]
        seconds.append(time.perf_counter() - start)
    taken = f"{statistics.median(seconds):.1f} s; from {min(seconds):.1f} to {max(seconds):.1f} s"
    print(f"| {len(found)} sections at three levels, with kt | {taken} | |", flush=True)


if __name__ == "__main__":
    main()
