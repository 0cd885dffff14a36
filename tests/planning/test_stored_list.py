"""The stored repair list and its tallies always equal what the defects give afresh."""

from collections import Counter
from datetime import date, timedelta
from random import Random

import pytest
from django.utils import timezone

from assets import services as register
from assets.catalogue import IMPORTANCE_FACTORS
from assets.models import Asset, StatusChange
from assets.services.status import change_status
from core import parameters
from core.access import OPERATOR
from core.models import Site
from inspections.models import Defect
from inspections.services import conditions, repairs
from planning import queries
from planning.books import books
from planning.models import Edition, Need, NeedTally, Price
from planning.orders.services import orders
from planning.services import needs, prices
from planning.treatments import usual_treatment
from ratings.schemes import SCHEMES
from ratings.urgency import Urgency
from ratings.weights import GROUPS, weights
from tests.helpers import exported, load, survey

FILTERS = {
    "site": ["KEL", "TWO"],
    "kind": ["wharf", "bridge"],
    "scheme": ["harbour", "deru"],
    "urgency": Urgency.values,
    "pricing": ["own", "placeholder", "unpriced"],
    "ordered": ["yes", "no"],
    "judgement": ["true", "false"],
    "asset": ["W1"],
    "q": ["KEL-W1-B01", "two-b"],
}


def afresh():
    """(facts by filter, estimate, defect) of each repair, in the order of the list."""
    today, book, found = timezone.localdate(), books(Site.objects.all()), []
    for defect in Defect.objects.filter(status="open", asset__retired_on=None).exclude(urgency=""):
        asset, finding, treatment = defect.asset, defect.latest, usual_treatment(defect.latest)
        measured = treatment and getattr(finding, treatment.measure)
        estimate = book[asset.site_id].estimate(treatment.key if treatment else "", measured)
        factor = IMPORTANCE_FACTORS[asset.importance or "B"]
        place = (
            Urgency.values.index(defect.urgency),
            not (defect.due_on or date.max) < today,
            -defect.severity * weights()[finding.component.type] * factor,
            *(defect.first_seen, finding.component.full_code, defect.pk),
        )
        facts = {
            "site": asset.site.code,
            "kind": asset.kind,
            "asset": asset.code,
            "scheme": finding.inspection.scheme,
            "urgency": defect.urgency,
            "pricing": "unpriced" if estimate.cost is None else estimate.pricing,
            "ordered": "yes" if defect.order_lines.filter(outcome="to_do") else "no",
            "judgement": str(bool(finding.graded.doubt)).lower(),
            "q": next((q for q in FILTERS["q"] if q.upper() in finding.component.full_code), ""),
        }
        found.append((place, facts, estimate, defect))
    return [each[1:] for each in sorted(found, key=lambda each: each[0])]


def assert_agrees(everything, chosen, random):
    wanted = [(e, d) for facts, e, d in everything if facts.items() >= chosen.items()]
    listed = queries.repairs(Site.objects.all(), chosen)
    ids, tally = [defect.pk for _estimate, defect in wanted], listed.backlog.total
    assert [repair.defect.pk for repair in listed] == ids, chosen
    start = random.randrange(len(ids) + 1)
    part = slice(start, start + random.randint(1, 6))
    assert [(r.rank, r.defect.pk) for r in listed[part]] == list(enumerate(ids, 1))[part]
    costs = Counter()
    for estimate in (e for e, _defect in wanted if e.cost is not None):
        costs[estimate.price.currency, estimate.price_year] += estimate.cost
    assert {(c, y): v for c, years in tally.costs.items() for y, v in years.items()} == costs
    assert (tally.repairs, tally.unpriced, tally.placeholders, tally.synthetic) == (
        len(ids),
        sum(estimate.cost is None for estimate, _defect in wanted),
        sum(estimate.pricing == "placeholder" for estimate, _defect in wanted),
        sum(defect.asset.is_synthetic for _estimate, defect in wanted),
    )


class Life:
    """Everything that can move the list, at random."""

    def __init__(self, random):
        self.random, self.day = random, timezone.localdate() - timedelta(1500)

    def any(self, rows):
        return self.random.choice(list(rows.order_by("pk")) or [None])

    def inspect(self):
        asset, pick = self.any(Asset.objects.in_service()), self.random.choice
        self.day += timedelta(self.random.randint(20, 70))
        if asset.kind == "bridge":
            places, grades = (
                ("S1,deck,", "S2,deck,", "P1,bearing,"),
                "2111 3332 3333 4444 2110 3203",
            )
        else:
            places = (*(f"B01,beam,B{n}" for n in "123"), "B01,fender,", "B02,apron,")
            grades = "2 2 3 3 4"
        rows = [
            f"{place},{pick(['crack', 'spall', 'cracked'])},{pick(grades.split())},"
            + pick(["", "0.575m", "1.25m2", "3m", "2個"])
            for place in places
        ]
        kind = pick(["routine", "routine", "periodic"])
        survey(str(self.day), kind, *rows, asset=asset.code, site=asset.site.code, create=True)

    def edit(self):
        asset = self.any(Asset.objects)
        asset.importance = self.random.choice(["", *IMPORTANCE_FACTORS])
        asset.synthetic = not asset.synthetic
        register.save_asset(OPERATOR, asset)

    def retire(self):
        asset = Asset.objects.get(code="W2")
        status = "reinstated" if asset.retired_on else "retired"
        change_status(OPERATOR, StatusChange(asset=asset, status=status, reason="Test"))

    def price(self):
        site, treatment = (
            self.any(Site.objects),
            self.any(Need.objects.exclude(treatment="")).treatment,
        )
        if stored := site.prices.filter(treatment=treatment).first():
            prices.remove(OPERATOR, stored)
        else:
            facts = {"unit_price": "1234.55", "price_year": self.random.choice([2024, 2026])}
            prices.save(OPERATOR, Price(site=site, treatment=treatment, **facts))

    def change_currency(self):
        Site.objects.filter(code="TWO").update(currency=self.random.choice(["USD", "TWD"]))

    def order(self):
        orders.order_defects(OPERATOR, [self.any(Need.objects).defect])

    def mend(self):
        repairs.record(OPERATOR, [self.any(Need.objects).defect], self.day, "")

    def change_settings(self):
        parameters.save(OPERATOR, GROUPS[0], {"beam": self.random.choice([1, 2, 5])})
        bands = {"lower_band": self.random.choice([30, 75]), "upper_band": 90}
        parameters.save(OPERATOR, SCHEMES["deru"].settings, bands)
        urgency = self.random.choice(["routine", "three_years", ""])
        parameters.save(OPERATOR, SCHEMES["harbour"].settings, {"urgency_2": urgency})
        conditions.refresh_all()


@pytest.mark.parametrize("seed", range(3))
def test_the_list_follows_every_change(wharf, seed):
    load("assets", "site,code,kind,spans\nKEL,W2,wharf,\nKEL,BR,bridge,2\nTWO,BR,bridge,2")
    random = Random(seed)
    life = Life(random)
    steps = [life.edit, life.retire, life.change_currency, life.mend, life.change_settings]
    steps += [life.inspect, life.price, life.order] * 2
    for step in [life.inspect] * 5 + random.sample(steps, len(steps)):
        step()
        with parameters.pinned():
            everything = afresh()
            for count in (0, 1, 1, 2):
                names = random.sample(list(FILTERS), count)
                assert_agrees(everything, {n: random.choice(FILTERS[n]) for n in names}, random)
    lines = {line.defect_id: line.cost for line in queries.repair_lines(Site.objects.all())}
    assert lines == {defect.pk: estimate.cost for _facts, estimate, defect in afresh()}


def test_a_list_from_other_rules_is_made_anew_when_it_is_read(wharf):
    survey("2020-01-01", "routine", "B01,beam,B1,crack,3,1m")
    Edition.objects.update(digest="of an earlier release")
    Need.objects.update(quantity=99)
    NeedTally.objects.all().delete()
    survey("2020-02-01", "routine", "B01,beam,B2,crack,3,2m")
    assert [row["quantity"] for row in exported("repairs")] == ["1", "2"]
    assert queries.repairs(Site.objects.all()).backlog.total.totals[0].cost == 3 * 2500


def test_a_change_made_under_settings_that_were_just_replaced_is_not_lost(wharf, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(needs, "_digest", lambda: "of the earlier settings")
        survey("2020-01-01", "routine", "B01,beam,B1,crack,3,1m")
    assert len(exported("repairs")) == 1


def test_the_lines_for_a_budget(wharf, site):
    survey("2020-01-01", "routine", "B01,beam,B1,crack,3,2m")
    orders.order_defects(OPERATOR, [defect := wharf.defects.get()])
    [line] = queries.repair_lines([site])
    assert line == (
        *(defect.pk, wharf.pk, site.pk, "one_year", date(2021, 1, 1), "KEL-W1-B01-BM01", "beam"),
        *("crack", "harbour", "epoxy_injection", "length_m", 2, 2500, 5000, "TWD", 2026),
        *("placeholder", True),
    )
