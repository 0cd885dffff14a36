"""Times the recomputation of every index of the national portfolio, after a change of all weights.

python -m benchmarks.national [--multiple 0.1] [--home FOLDER]
"""

import argparse
import os
import tempfile
from random import Random

from benchmarks import timing

ONCE = ("/schedule/", "/repairs/", "/")  # the last two are slow
PAGES = ("/inspections/", "/inspections/conditions/", "/assets/1/", "/inspections/1/")
RUNS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--multiple", type=float, default=1, help="of the national portfolio")
    parser.add_argument("--home", help="keep the portfolio here, or use the one that is")
    parser.add_argument("--runs", type=int, default=RUNS)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CAISSON_HOME"] = options.home or folder
        timing.set_up_django()
        install(options.multiple)
        print(timing.HEADER)
        for _run in range(options.runs):
            _change_every_weight()
            timing.command("recompute")
        timing.pages(PAGES)
        timing.pages(ONCE, times=1)


def install(multiple: float) -> None:
    from assets.models import Asset
    from core.management.base import prepare_database
    from demo import national
    from inspections.models import Defect, Finding

    prepare_database()
    if not Asset.objects.exists():
        national.install(multiple)
    elif Asset.objects.filter(site__synthetic=False).exists():
        raise SystemExit("This installation has real assets, and the benchmark changes weights.")
    assets, findings, defects = (model._base_manager.count() for model in (Asset, Finding, Defect))
    print(f"{assets:,} assets, {findings:,} findings, {defects:,} defects\n")


def _change_every_weight() -> None:
    """So that every index and every defect has to be written again."""
    from core.models import Setting
    from ratings import weights

    random = Random()
    for group in weights.GROUPS:
        values = {key: weight + random.random() for key, weight in group.shipped().items()}
        Setting.objects.update_or_create(group=group.key, defaults={"values": values})


if __name__ == "__main__":
    main()
