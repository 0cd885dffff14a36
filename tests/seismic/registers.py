from core.access import OPERATOR
from seismic import queries, tables
from tests.helpers import rows_of

HEADER = (
    "site,code,kind,lon,lat,length_m,width_m,spans,skew_deg,continuity,pier_type,design_year,"
    "retrofitted,foundation,ground,zone_pga,route"
)
UNDERNEATH = {"magnitude": 7.1, "depth": 20, "at": [[120.7, 24]]}
COST, LOSS = 280_254_650, 72_371_687  # of the worked example, with that earthquake


def bridges(*rows):
    """Copies of the worked example. Each row is `site,code`, and then maybe a route."""
    facts = "bridge,120.7,24,370,27.1,10,20,simple,single_column,1975,no,deep,medium,0.33"
    split = ([*row.split(","), ""] for row in rows)
    return "\n".join([HEADER, *(f"{site},{code},{facts},{rest[0]}" for site, code, *rest in split)])


def rows(job):
    results = queries.results_of(job, OPERATOR, site="KEL")
    return {row["asset"]: row for row in rows_of(tables.sheets(job, results)[0])}
