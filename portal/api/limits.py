"""Rate limits. They are counted in PostgreSQL by its own clock, so they hold across processes and rehearsals."""

import ipaddress
import re
from typing import Any

from django.conf import settings
from django.db import connection
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

# Some proxies write 192.0.2.1:50412 or [2001:db8::1]:50412.
_WITH_PORT = re.compile(r"([0-9.]+):[0-9]+|\[(.+)\](?::[0-9]+)?")
_SECONDS = "floor(extract(epoch FROM statement_timestamp()))::bigint"
# The sum reads the table as it was before this statement, and so leaves this request out.
_COUNT = f"""
    WITH counted AS (
        INSERT INTO portal_requestcount AS own (caller, minute, backend, requests)
        VALUES (%(caller)s, {_SECONDS} / 60, pg_backend_pid(), 1)
        ON CONFLICT (caller, minute, backend) DO UPDATE SET requests = own.requests + 1
    )
    SELECT coalesce(sum(requests), 0), 60 - mod({_SECONDS}, 60)
    FROM portal_requestcount WHERE caller = %(caller)s AND minute = {_SECONDS} / 60
"""


def _network(address: str) -> str:
    """Give the address that is counted. For IPv6 it is the /64, all of which one subscriber may use."""
    if with_port := _WITH_PORT.fullmatch(address := address.strip()):
        address = with_port[1] or with_port[2]
    try:
        parsed = ipaddress.ip_address(address)
    except ValueError:
        return "unknown"
    if isinstance(parsed, ipaddress.IPv6Address):
        return str(parsed.ipv4_mapped or ipaddress.IPv6Address(int(parsed) >> 64 << 64))
    return str(parsed)


def address_of(request: Any) -> str:
    """Give the caller's address. X-Forwarded-For counts only as far back as JIAOGE_PROXIES says."""
    return _network(BaseThrottle().get_ident(request) or "")


class PerMinute(BaseThrottle):
    """Limits each caller's reads and writes apart, so that a runaway poller never keeps its desk from filing."""

    seconds_left = 0

    def allow_request(self, request: Request, view: Any) -> bool:
        if request.user.is_authenticated:
            who = f"key {request.auth.pk}" if request.auth else f"user {request.user.pk}"
            kind = "reads" if request.method in SAFE_METHODS else "writes"
        else:
            who = address_of(request)
            kind = "public"
        if not (limit := settings.API_RATES.get(kind)):
            return True
        with connection.cursor() as cursor:
            cursor.execute(_COUNT, {"caller": f"{kind} {who}"})
            earlier, self.seconds_left = cursor.fetchone()
        return bool(earlier < limit)

    def wait(self) -> int:
        return self.seconds_left


def forget_past_minutes() -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM portal_requestcount WHERE minute < {_SECONDS} / 60 - 1")
