"""The root URL file. With the settings, it is the one place in `portal` that names the other apps."""

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path, re_path
from django.views.decorators.csrf import csrf_exempt

from portal.api.errors import no_such_route
from portal.api.schema_view import Schema

_APPS = ("invoicing", "warehouses", "delivery")
_OWN_API = [
    f"portal.api.{name}" for name in ("routes", "events", "keys", "approvals", "overviews", "reference")
] + ["portal.access.api", "portal.operations.api"]

urlpatterns = [
    # Patterns are tried in order. A page passes over the whole API by its prefix, but not the other way round.
    *(path("api/v1/", include(module)) for module in (*_OWN_API, *(f"{app}.api" for app in _APPS))),
    *(path("", include(f"{app}.pages")) for app in ("portal", "portal.approvals", *_APPS)),
    path("api/v1/schema/", Schema.as_view(), name="api-schema"),
    re_path(r"^api/", csrf_exempt(login_not_required(no_such_route)), name="api-missing"),
    path("admin/", admin.site.urls),
]
