"""Standing results with round figures, so that each expected value can be worked out by hand."""

import numpy as np
import pytest

from assets.models import Asset
from core import jobs
from core.access import OPERATOR
from seismic import standing
from seismic.methods.loss import ASSUMABLE
from tests.helpers import load

#: Type 2 and 1,000 m². Works of 5,343,000 × 1.082 are 5,781,126 direct; × 1.255375, this.
COST = 7_257_481
ANNUAL = {
    "made_up": False,
    "assessed": True,
    "bridge_class": "2C",
    "haz_type": 2,
    "retrofitted": 0.0,
    "area_m2": 1000.0,
    "rebuild_cost": 26e6,
    "loss": 110_000.0,
    "loss_retrofitted": 10_000.0,
    "currency": "TWD",
    "price_year": 2003.0,
    "assumed": [False] * len(ASSUMABLE),
}


def stand(kind, site, rows):
    job = jobs.create(OPERATOR, kind, {}, [site])
    job.status = "running"
    job.save()
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    columns["site_id"] = np.full(len(rows), site.pk)
    with standing.Run(jobs.Attempt(job)).finishing(columns, 1, {}, {}):
        pass


@pytest.fixture
def assessed(site):
    """Registers bridges, and stands their results. `level` None leaves one unscreened."""

    def make(at=site, **bridges):
        rows = [f"{at.code},{code},bridge,{own.get('route', '')}" for code, own in bridges.items()]
        load("assets", "\n".join(["site,code,kind,route", *rows]))
        ids = dict(Asset.objects.filter(site=at).values_list("code", "pk"))
        annual = [
            {"id": ids[code], **{name: own.get(name, usual) for name, usual in ANNUAL.items()}}
            for code, own in bridges.items()
        ]
        stand("annual", at, annual)
        scored = {"score": 45.0, "score_low": 20.0, "sheet": "unseating"}
        scored |= {"level": "soon", "evaluation": "none"}
        rows = [
            {
                "asset_id": ids[code],
                **{name: own.get(name, usual) for name, usual in scored.items()},
            }
            for code, own in bridges.items()
        ]
        if screened := [row for row in rows if row["level"]]:
            stand("screening", at, screened)
        return ids

    return make
