"""What the web server runs: Django on a few threads, behind ASGI.

Under WSGI a client's `X_Forwarded_For` cannot be told from the proxy's `X-Forwarded-For`, and replaces it. Here
the two are still apart. Django's own ASGI handler would start a thread and a database connection for each request.
"""

from contextlib import suppress
from string import punctuation
from typing import Any
from urllib.parse import quote

from a2wsgi import WSGIMiddleware
from django.conf import settings

from portal import wsgi

_django = WSGIMiddleware(wsgi.application, workers=settings.WEB_THREADS)


async def application(scope: Any, receive: Any, send: Any) -> None:
    async def receive_as_coroutine() -> Any:
        return await receive()

    async def send_unless_gone(message: Any) -> None:
        # Otherwise the thread that writes an abandoned download would wait for its reader for ever.
        with suppress(OSError, RuntimeError):
            await send(message)

    if scope["type"] == "http":
        scope = scope | {
            "headers": [(name, value) for name, value in scope["headers"] if b"_" not in name],
            "query_string": quote(scope["query_string"], safe=punctuation).encode(),
        }
    await _django(scope, receive_as_coroutine, send_unless_gone)
