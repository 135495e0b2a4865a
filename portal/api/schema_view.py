"""Serving the OpenAPI schema."""

from typing import Any

from django.utils import translation
from drf_spectacular.views import SpectacularJSONAPIView
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response


class Schema(SpectacularJSONAPIView):
    # Plain JSON first, so that an error here has the same type as everywhere else.
    renderer_classes = [JSONRenderer, *SpectacularJSONAPIView.renderer_classes]
    _built: dict[str, Any] = {}

    def _get_schema_response(self, request: Any) -> Response:
        """Serve the schema in English. A process builds it once, since that takes a second and anyone may ask."""
        if not self._built:
            with translation.override("en"):
                self._built.update(self.generator_class().get_schema(public=True))
        return Response(self._built)
