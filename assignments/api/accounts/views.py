from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.actions import (
    allow_course_creation,
    change_password,
    create_token,
    edit_profile,
)
from assignments.accounts.credentials import holder_of
from assignments.accounts.models import ApiToken, User
from assignments.accounts.permissions import can_create_course, own_tokens
from assignments.accounts.rate_limits import SIGN_IN, admit_password_change, guess
from assignments.api.authentication import caller
from assignments.api.base import PeopleView, Resource
from assignments.api.fixed_fields import FixedFields
from assignments.courses.locks import is_shut_out


class PersonSerializer(FixedFields, serializers.ModelSerializer[User]):
    class Meta:
        model = User
        fields = ["id", "email", "full_name"]
        read_only_fields = fields


class MeSerializer(serializers.ModelSerializer[User]):
    can_create_courses = serializers.SerializerMethodField()
    needs_link = serializers.SerializerMethodField(
        help_text="You are also in a course that this password does not open."
    )

    class Meta:
        model = User
        fields = [
            *("id", "email", "full_name", "language", "mail_notices"),
            *("can_create_courses", "needs_link"),
        ]
        read_only_fields = ["id", "email"]

    def get_can_create_courses(self, user: User) -> bool:
        return can_create_course(user)

    def get_needs_link(self, user: User) -> bool:
        return is_shut_out(user)


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "created_at"]
        read_only_fields = fields


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(read_only=True, help_text="Shown only this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]


class SignInSerializer(serializers.Serializer):
    email = serializers.EmailField(max_length=254)
    password = serializers.CharField(trim_whitespace=False)
    name = serializers.CharField(max_length=100, allow_blank=True, default="")


class Me(generics.RetrieveUpdateAPIView[User]):
    """The account that the token belongs to."""

    serializer_class = MeSerializer
    http_method_names = ["get", "patch", "head", "options"]

    def perform_update(self, serializer: serializers.BaseSerializer[User]) -> None:
        edit_profile(self.get_object(), **serializer.validated_data)

    def get_object(self) -> User:
        return caller(self.request)


class Tokens(mixins.DestroyModelMixin, Resource[ApiToken]):
    """Your own tokens. Deleting one revokes it."""

    model = ApiToken
    serializer_class = TokenSerializer

    def visible(self, user: User) -> QuerySet[ApiToken]:
        return own_tokens(user)

    def perform_authentication(self, request: Request) -> None:
        # A client that still sends a revoked token must be able to get a new one.
        if self.action != "create":
            super().perform_authentication(request)

    def check_permissions(self, request: Request) -> None:
        if self.action != "create":
            super().check_permissions(request)

    @extend_schema(responses={204: None})
    @action(detail=False, methods=["delete"])
    def current(self, request: Request) -> Response:
        """Revoke the token that this request carries."""
        assert isinstance(request.auth, ApiToken)
        request.auth.delete()
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=SignInSerializer, responses={201: NewTokenSerializer}, auth=[])
    def create(self, request: Request) -> Response:
        """Exchange an e-mail address and password for a token."""
        given = self.read(SignInSerializer, request.data)
        email, password = given["email"], given["password"]
        with guess(SIGN_IN, request._request, email):
            user = holder_of(request._request, email, password)
            if user is None:
                raise AuthenticationFailed(_("The e-mail address or the password is wrong."))
        token, secret = create_token(user, given["name"])
        return Response(
            {**TokenSerializer(token).data, "token": secret},
            status=status.HTTP_201_CREATED,
            headers={"Cache-Control": "no-store"},
        )


class PasswordSerializer(serializers.Serializer):
    current_password = serializers.CharField(trim_whitespace=False, required=False)
    password = serializers.CharField(trim_whitespace=False)


class CreatorSerializer(serializers.Serializer):
    email = serializers.EmailField(max_length=254)
    confirm_identity = serializers.BooleanField(required=False)


class Password(PeopleView):
    @extend_schema(request=PasswordSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Change your password."""
        given = self.read(PasswordSerializer)
        admit_password_change(request._request, self.user)
        token = request.auth if isinstance(request.auth, ApiToken) else None
        change_password(self.user, keep=token, **given)
        return Response(status=204)


class CourseCreators(PeopleView):
    @extend_schema(request=CreatorSerializer, responses=PersonSerializer)
    def post(self, request: Request) -> Response:
        """Let a colleague create courses. For those who may do so themselves."""
        colleague = allow_course_creation(self.user, **self.read(CreatorSerializer))
        return Response(PersonSerializer(colleague).data)
