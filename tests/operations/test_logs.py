import logging

import pytest

from config.logs import DiscreetFormatter, logging_requests


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("postgres://caisson:p@ss/w@db/caisson", "postgres://caisson:***@db/caisson"),
        ("Cannot reach redis://:hush@cache:6379/0.", "Cannot reach redis://:***@cache:6379/0."),
        ("'https://feed.example/a?key=CWA-1' failed", "'https://feed.example/a?***' failed"),
        ("Authorization: Bearer a-B_9", "Authorization: Bearer ***"),
        ("the key is long-and-secret", "the key is ***"),
        ("Is http://db:5432/ down? Ask caisson.", "Is http://db:5432/ down? Ask caisson."),
    ],
)
def test_secrets_are_hidden_in_messages_and_tracebacks(message, shown):
    formatter = DiscreetFormatter(["long-and-secret", "caisson", "", None])
    facts = {"msg": "%s", "args": (message,), "exc_info": (OSError, OSError(message), None)}
    assert formatter.format(logging.makeLogRecord(facts)) == f"{shown}\nOSError: {shown}"


def test_a_request_is_one_line_without_its_query(caplog, settings):
    def application(environ, start_response):
        start_response("404 Not Found", [])
        return [b"body"]

    request = {"REQUEST_METHOD": "GET", "PATH_INFO": "/a\nb/", "QUERY_STRING": "code=hush"}
    request |= {"REMOTE_ADDR": "::1", "HTTP_X_FORWARDED_FOR": "192.0.2.7"}
    settings.TRUSTED_PROXIES = ["::1"]
    with caplog.at_level(logging.INFO):
        body = logging_requests(application)(request, lambda *_: None)
    assert body == [b"body"]
    assert [line.split()[:4] for line in caplog.messages] == [
        ["192.0.2.7", "GET", "/a%0Ab/", "404"]
    ]
