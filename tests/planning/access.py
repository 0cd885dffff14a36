from core.models import Site
from planning.models import Price
from tests.helpers import PLANNER, SECRET

RESTRICTED = {
    "GET planning:site-prices": PLANNER,
    "POST planning:site-prices api:price-list api:load-prices": PLANNER,
    "PATCH api:price-detail": PLANNER,
    "DELETE api:price-detail": PLANNER,
}
READ_BY_ALL = """
    planning:repairs planning:prices api:repair-list api:repair-total
    api:price-list api:price-detail api:treatment-list
"""


def records(ids, inspector):
    site = Site.objects.get(pk=ids["site"])
    facts = {"unit_price": 700, "currency": "TWD", "price_year": 2020, "source": SECRET}
    price = Price.objects.create(site=site, treatment="dredge", **facts)
    return {"price": price.pk, "planning:site-prices": {"pk": site.pk}}


def bodies(ids):
    return {"api:price-list": {"site": "KEL", "treatment": "recoat", "unit_price": 100}}
