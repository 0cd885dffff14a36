"""Where a request comes from, when proxies stand between."""

from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """The nearest address that is not a trusted proxy's. An IPv6 client counts as its /64.

    Each proxy appends the address that it saw, so whatever lies further left is the client's own
    claim.
    """
    proxies = [ip_network(each.strip(), strict=False) for each in settings.TRUSTED_PROXIES]
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    client = _parsed(request.META.get("REMOTE_ADDR", ""))
    while client and forwarded and any(client in proxy for proxy in proxies):
        if (before := _parsed(forwarded.pop())) is None:
            break
        client = before
    if isinstance(client, IPv6Address):
        return str(ip_network((int(client), 64), strict=False) if int(client) >> 64 else client)
    return str(client or "")


def _parsed(text: str) -> IPv4Address | IPv6Address | None:
    host = text.strip()
    if host.startswith("["):  # some proxies add the port
        host = host[1:].partition("]")[0]
    elif host.count(":") == 1:
        host = host.partition(":")[0]
    try:
        address = ip_address(host.partition("%")[0])
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
