from seismic.ground.methods.movement import Accelerogram
from seismic.ground.models import Borehole, Samples
from seismic.ground.services import record_of
from tests.ground.samples import pulse
from tests.helpers import MANAGER, SECRET

RESTRICTED = {
    "GET ground:borehole-new ground:borehole-edit ground:record-edit": MANAGER,
    "POST ground:borehole-delete ground:record-delete ground:adopt": MANAGER,
    "POST api:load-boreholes api:load-records api:borehole-list api:bridgeground-adopt": MANAGER,
    "PATCH api:borehole-detail api:earthquakerecord-detail": MANAGER,
    "DELETE api:borehole-detail api:earthquakerecord-detail": MANAGER,
}
READ_BY_ALL = """
    ground:boreholes ground:borehole ground:records ground:record api:bridgeground-detail
    api:borehole-list api:borehole-detail api:borehole-liquefaction api:earthquakerecord-list
    api:earthquakerecord-detail api:earthquakerecord-samples api:earthquakerecord-analysis
"""


def records(ids, inspector):
    layers = [{"top_m": 0, "bottom_m": 20, "unit_weight": 19, "spt_n": 9, "fines_pct": 10}]
    borehole = Borehole.objects.create(
        site_id=ids["site"], asset_id=ids["asset"], code=SECRET, notes=SECRET, layers=layers
    )
    record = record_of(borehole.site, SECRET, Accelerogram(0.01, pulse()), notes=SECRET)
    record.save()
    Samples.objects.create(record=record, content=pulse().tobytes())
    of_record = ("ground:record", "ground:record-edit", "ground:record-delete")
    return {
        **{name: {"pk": record.pk} for name in of_record},
        "ground:adopt": {"pk": ids["asset"]},
        "borehole": borehole.pk,
        "earthquakerecord": record.pk,
        "bridgeground": ids["asset"],
    }
