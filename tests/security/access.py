from core.security.models import Failure

RESTRICTED = {
    "GET security:overview api:lock-list": set(),
    "POST security:unlock security:token-revoke api:lock-unlock": set(),
}
READ_BY_ALL = "api:token-list"


def records(ids, inspector):
    locked = {"way": "password", "username": inspector.username, "address": "192.0.2.9"}
    Failure.objects.bulk_create(Failure(**locked) for _each in range(5))
    return {}


def bodies(ids):
    return {"api:lock-unlock": {"username": "somebody"}}
