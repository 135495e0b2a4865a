"""A firm's requests for approval, and its setting."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.cases import with_transitions
from portal.api.resources import ApprovalSerializer, Resource, file_route, post, routes, single
from portal.approvals import forms, gate
from portal.core.permissions import Permission
from portal.web import downloads
from portal.web.actions import signed_in


@with_transitions
class Approvals(Resource):
    serializer_class = ApprovalSerializer
    permission = Permission.SEE_DELIVERIES
    related = ["asked_by", "decided_by", "key"]
    filterset_fields = ["state", "matter", "subject"]
    file = file_route("file", downloads.attachment)


class ApprovalPolicySerializer(serializers.Serializer):
    declarations = serializers.BooleanField()
    transfers = serializers.BooleanField()


class Policy(viewsets.ViewSet):
    """What the caller's firm wants a second user for. In a POST, a field that is left out is turned off."""

    permission = Permission.SIGNED_IN
    create = post(forms.SetPolicy, ApprovalPolicySerializer)

    @extend_schema(responses=single(ApprovalPolicySerializer))
    def list(self, request: Request) -> Response:
        return Response(ApprovalPolicySerializer(gate.policy_of(signed_in(request).party_id)).data)


urlpatterns = routes({"approvals": Approvals, "approval-policy": Policy})
