"""The root URL file. It gathers the pages and API routes of every subject."""

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path, re_path
from django.views.decorators.csrf import csrf_exempt

from portal.api.errors import no_such_route
from portal.api.schema_view import Schema
from portal.core import subjects

urlpatterns = [
    # Patterns are tried in order. A page passes over the whole API by its prefix, but not the other way round.
    *(path("api/v1/", include(module)) for module in subjects.modules("api")),
    *(path("", include(module)) for module in subjects.modules("pages")),
    path("api/v1/schema/", Schema.as_view(), name="api-schema"),
    re_path(r"^api/", csrf_exempt(login_not_required(no_such_route)), name="api-missing"),
    path("admin/", admin.site.urls),
]
