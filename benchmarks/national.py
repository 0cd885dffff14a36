"""Times the pages of the national portfolio, its backup, a recomputation and a crowd of tablets.

python -m benchmarks.national [--multiple 0.1] [--home FOLDER] [--backup FILE] [--pages TEXT]
"""

from pathlib import Path
from random import Random

from benchmarks import crowd, pages, timing
from benchmarks.installation import installation, parser


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--home", type=Path, help="keeps the portfolio, or has it (SQLite)")
    arguments.add_argument("--backup", type=Path, help="of the portfolio: restored, or else made")
    arguments.add_argument("--pages", help="only the pages whose address holds this")
    arguments.add_argument("--runs", type=int, default=3, help="of the recomputation")
    options = arguments.parse_args()
    backup = options.backup.resolve() if options.backup else Path("backup.zip")
    with installation(options.home):
        print(timing.HEADER)
        if backup.exists():
            timing.command(f"restore {backup}", label="`restore`")
        timing.set_up_django()
        _install(options.multiple)
        pages.measure(options.pages or "")
        if options.pages is not None:
            return
        print(f"\n{timing.HEADER}")
        timing.command("--help", times=5)
        if not backup.exists():
            timing.command(f"backup {backup}", label="`backup`")
        timing.command("export repairs repairs.csv")
        for _run in range(options.runs):
            _change_every_weight()
            timing.command("recompute")
        crowd.measure()


def _install(multiple: float) -> None:
    from django.db import connection

    from assets.models import Asset
    from core import statistics
    from demo import national
    from inspections.models import Defect, Finding

    if not Asset.objects.exists():
        national.install(multiple)
    elif Asset.objects.filter(site__synthetic=False).exists():
        raise SystemExit("This installation has real assets, and the benchmark changes weights.")
    if connection.vendor == "postgresql":  # as autovacuum soon would
        connection.cursor().execute("VACUUM ANALYZE")
    statistics.refresh()  # as beat soon would
    assets, findings, defects = (model._base_manager.count() for model in (Asset, Finding, Defect))
    print(f"| {assets:,} assets, {findings:,} findings, {defects:,} defects | | |")


def _change_every_weight() -> None:
    """So that every index changes."""
    from core.models import Setting
    from ratings import weights

    random = Random()
    for group in weights.GROUPS:
        values = {key: weight + random.random() for key, weight in group.shipped().items()}
        Setting.objects.update_or_create(group=group.key, defaults={"values": values})


if __name__ == "__main__":
    main()
