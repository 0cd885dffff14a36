from tests.helpers import MANAGER

RESTRICTED = {"POST api:load-boreholes api:load-records": MANAGER}
READ_BY_ALL = ""
