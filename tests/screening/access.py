RESTRICTED = {}
READ_BY_ALL = "screening:bridge"


def records(ids, inspector):
    return {"screening:bridge": {"pk": ids["asset"]}}
