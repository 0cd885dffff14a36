"""Times `caisson plan` as a whole process, and the pages of the plan that it stores.

python -m benchmarks.budget [--multiple 0.1]
"""

from pathlib import Path
from random import Random

from benchmarks import timing
from benchmarks.installation import installation, parser

PAGES = ("", "funded/", "unfunded/?q=B12", "lines/", "compare/?with=2")
SITES, PROJECTS_PER_ASSET, FUNDED_SHARE = 5, 2, 0.3
CANDIDATES, YEARS = 50_000, 10


def main() -> None:
    count = round(CANDIDATES * parser(__doc__).parse_args().multiple)
    with installation():
        cap = round(_write_candidates(count) * FUNDED_SHARE / YEARS)
        print(timing.HEADER)
        timing.command("load candidates candidates.csv --create --asset-kind bridge")
        terms = f"--budget {cap} --years {YEARS}"
        timing.command(f"plan --out=plan.csv {terms}")
        timing.command(f"plan --out=plan.xlsx {terms} --discount 0 --inflation 0")
        timing.set_up_django()
        timing.pages([f"/budgets/1/{page}" for page in PAGES])
        _print_gaps()


def _write_candidates(count: int) -> int:
    """Return what they cost together."""
    random, lines, total = Random(1), ["site,asset,title,cost,benefit,duration"], 0
    for n in range(count):
        cost, asset = round(random.lognormvariate(14.5, 1.2)), n // PROJECTS_PER_ASSET
        benefit, duration = round(cost * random.uniform(0.3, 4)), 1 + (cost > 20_000_000)
        lines.append(f"R{asset % SITES},B{asset},Project {n},{cost},{benefit},{duration}")
        total += cost
    Path("candidates.csv").write_text("\n".join(lines), encoding="utf-8")
    return total


def _print_gaps() -> None:
    from planning.budgets.models import Solution

    for terms, summary in Solution.objects.order_by("pk").values_list("terms", "summary"):
        print(f"| Gap at a discount of {terms['discount_pct']:g}% | {summary['gap']:.4%} | |")


if __name__ == "__main__":
    main()
