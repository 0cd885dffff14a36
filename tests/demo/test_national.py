from assets.models import Asset
from demo import national
from inspections.models import Condition, Defect, Finding
from inspections.services import conditions


def derived():
    ratings = Condition.objects.order_by("asset").values_list("asset", "grade", "index")
    return list(ratings), list(Defect.objects.values())


def test_a_thousandth_of_the_portfolio_is_synthetic_and_recomputes_to_itself(db):
    national.install(0.001)
    assert Finding.objects.count() == 1000
    assert all(asset.is_synthetic for asset in Asset.objects.all())
    before = derived()
    assert len(before[0]) == Asset.objects.count()
    Condition.objects.all().delete()
    Defect.objects.update(severity=0, urgency="")
    conditions.refresh_all()
    assert derived() == before
