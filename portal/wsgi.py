import os
from collections.abc import Iterable
from importlib import import_module
from typing import Any

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
_django = get_wsgi_application()
import_module("portal.operations.production").require_fit()
import_module("portal.web.garbage").for_requests()
_WholeBody = import_module("portal.api.bodies").WholeBody


def application(environ: Any, start_response: Any) -> Iterable[bytes]:
    environ["wsgi.input"] = _WholeBody(environ["wsgi.input"])
    return _django(environ, start_response)
