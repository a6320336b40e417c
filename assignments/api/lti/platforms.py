from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import OptionalFlag, PeopleView, Resource
from assignments.lti.models import LtiKey, LtiPlatform
from assignments.lti.permissions import require_administrator
from assignments.lti.platforms import actions, dynamic, keys


class LtiPlatformSerializer(s.ModelSerializer[LtiPlatform]):
    deployment_ids = s.ListField(
        child=s.CharField(), required=False, help_text="With none, any is accepted."
    )
    frame_origins = s.ListField(
        child=s.CharField(), required=False, help_text="Other sites that show it in a frame."
    )
    # A form that leaves it out would otherwise switch the platform off.
    enabled = OptionalFlag(required=False)

    class Meta:
        model = LtiPlatform
        fields = [
            *("id", "name", "issuer", "client_id", "auth_url", "token_url", "keys_url"),
            *("token_audience", "deployment_ids", "frame_origins", "enabled", "created_at"),
        ]
        validators: list[Any] = []


class LtiKeySerializer(s.ModelSerializer[LtiKey]):
    kid = s.SerializerMethodField()

    class Meta:
        model = LtiKey
        fields = ["kid", "public_pem", "is_current", "created_at", "published_until"]
        read_only_fields = fields

    def get_kid(self, key: LtiKey) -> str:
        return str(keys.public_jwk(key)["kid"])


class LtiToolSerializer(s.Serializer):
    login_url = s.CharField()
    launch_url = s.CharField(help_text="Also the redirect and the Deep Linking address.")
    keys_url = s.CharField()
    published_keys = LtiKeySerializer(many=True)


class LtiRotationSerializer(s.Serializer):
    withdraw_old = s.BooleanField(default=False, help_text="Stop publishing the old keys at once.")


class LtiLinkSerializer(s.Serializer):
    name = s.CharField(write_only=True)
    address = s.CharField(write_only=True, help_text="The platform's.")
    issuer = s.CharField(
        write_only=True, required=False, allow_blank=True, help_text="If it is not that address."
    )
    url = s.CharField(read_only=True, help_text="Shown only this once.")
    expires_at = s.DateTimeField(read_only=True)


class Platforms(Resource[LtiPlatform]):
    """The platforms that may sign people in by LTI 1.3. For administrators."""

    model = LtiPlatform
    serializer_class = LtiPlatformSerializer

    def visible(self, user: User) -> QuerySet[LtiPlatform]:
        require_administrator(user)
        return LtiPlatform.objects.all()

    def create(self, request: Request) -> Response:
        """Register one by hand."""
        require_administrator(self.user)
        given = self.read(LtiPlatformSerializer, request.data)
        return self.created(actions.register_platform(self.user, **given))

    def partial_update(self, request: Request, pk: str) -> Response:
        """Edit one, or switch it off."""
        found, given = self.get_object(), self.get_serializer(data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        edited = actions.edit_platform(self.user, found, **given.validated_data)
        return Response(self.get_serializer(edited).data)


class Tool(PeopleView):
    @extend_schema(responses=LtiToolSerializer)
    def get(self, request: Request) -> Response:
        """What a platform must be told of this site. For administrators."""
        require_administrator(self.user)
        return _tool(self)


class Rotation(PeopleView):
    @extend_schema(request=LtiRotationSerializer, responses=LtiToolSerializer)
    def post(self, request: Request) -> Response:
        """Sign with a new key. The old one stays published for a week."""
        require_administrator(self.user)
        keys.rotate_key(self.user, **self.read(LtiRotationSerializer))
        return _tool(self)


class Links(PeopleView):
    @extend_schema(request=LtiLinkSerializer, responses={201: LtiLinkSerializer})
    def post(self, request: Request) -> Response:
        """A one-time link for Dynamic Registration. For administrators."""
        require_administrator(self.user)
        link = dynamic.make_link(self.user, self.absolute, **self.read(LtiLinkSerializer))
        return Response(LtiLinkSerializer(link).data, status=status.HTTP_201_CREATED)


def _tool(view: PeopleView) -> Response:
    told = actions.tool_at(view.absolute)._asdict() | {"published_keys": keys.published_keys()}
    return Response(LtiToolSerializer(told).data)
