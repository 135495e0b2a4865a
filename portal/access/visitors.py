"""Where a request to sign in comes from."""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from hashlib import sha256

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from portal.api.limits import address_of

COOKIE = "browser"
KNOWN_FOR = timedelta(days=90)


@dataclass(frozen=True)
class Visitor:
    address: str
    # The secret in the browser's cookie. It opens nothing: it only keeps this browser's failures apart.
    token: str = ""

    @property
    def sources(self) -> list[str]:
        """Give the browser, if it has a cookie, and then the address."""
        browser = [f"browser {sha256(self.token.encode()).hexdigest()}"] if self.token else []
        return [*browser, self.address]

    def mark(self, response: HttpResponse) -> HttpResponse:
        secure = settings.SESSION_COOKIE_SECURE
        response.set_cookie(COOKIE, self.token, KNOWN_FOR, secure=secure, httponly=True, samesite="Lax")
        return response


def at_browser(request: HttpRequest) -> Visitor:
    token = request.COOKIES.get(COOKIE, "")
    is_ours = len(token) == 64 and token.isascii() and token.isalnum()
    return Visitor(address_of(request), token if is_ours else secrets.token_hex(32))
