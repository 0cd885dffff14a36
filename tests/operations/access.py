"""See tests/core/access.py. Set-up is closed once there is a user: see test_first_start.py."""

RESTRICTED = {
    "GET operations:system": set(),
    "POST operations:backup operations:setup api:backup-list": set(),
}
READ_BY_ALL = ""
