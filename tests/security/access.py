RESTRICTED = {
    "GET security:overview api:lock-list": set(),
    "POST security:unlock security:token-revoke api:lock-unlock": set(),
}
READ_BY_ALL = "api:token-list"


def bodies(ids):
    return {"api:lock-unlock": {"username": "somebody"}}
