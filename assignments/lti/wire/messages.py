"""What we read of a launch and of a roster. Signed or not, a claim may have any shape."""

from contextlib import suppress
from typing import Annotated, Any, Literal, NamedTuple
from urllib.parse import parse_qs, urlsplit

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from pydantic import AliasPath, BaseModel, BeforeValidator, ConfigDict, Field

from assignments.accounts.models import NO_ADDRESS, User
from assignments.courses.models import Role
from assignments.lti.wire.addresses import origin_of
from assignments.lti.wire.problems import one_line
from assignments.validators import NOT_PLAIN_TEXT

MAX_ID = 255
CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
PICKING = "https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings"
MEMBERSHIP = "http://purl.imsglobal.org/vocab/lis/v2/membership"
# The custom parameters of our links.
NAME_PARAMETER, HISTORY_PARAMETER = "assignment", "context_history"
HISTORY_VARIABLE = {HISTORY_PARAMETER: "$Context.id.history"}


def is_id(value: object) -> bool:
    return isinstance(value, str) and 0 < len(value) <= MAX_ID and not NOT_PLAIN_TEXT.search(value)


def as_id(value: object) -> str:
    """Blank if it is none. A platform may write one as a number."""
    return str(value) if is_id(str(value) if type(value) is int else value) else ""


def _id(value: object) -> str:
    if not (text := as_id(value)):
        raise ValueError("is no identifier")
    return text


def _text(value: object, most: int = 200) -> str:
    return one_line(value, most) if isinstance(value, str) else as_id(value)[:most]


def _url(value: object) -> str:
    return value if isinstance(value, str) and origin_of(value) else ""


def _words(value: object) -> list[str]:
    return [each for each in value if is_id(each)] if isinstance(value, list) else []


def _commas(value: object) -> list[str]:
    return [each.strip() for each in _text(value, 10_000).split(",") if each.strip()]


Id = Annotated[str, BeforeValidator(_id)]
Text = Annotated[str, BeforeValidator(_text)]
Url = Annotated[str, BeforeValidator(_url)]
Words = Annotated[list[str], BeforeValidator(_words)]
Flag = Annotated[bool, BeforeValidator(lambda value: value in (True, "true"))]


def _at(*path: str, default: Any = "") -> Any:
    return Field(default, validation_alias=AliasPath(*path))


class Person(NamedTuple):
    subject: str
    role: str
    """Blank for somebody who is neither a student nor of the staff."""
    full_name: str = ""
    email: str = ""
    id_number: str = ""


def course_role(roles: list[str]) -> str:
    """Roles in the institution or the system count for nothing."""
    held = {each.removeprefix(MEMBERSHIP).lstrip("#/") for each in roles}
    main = {each.partition("#")[0] for each in held}
    if any(each.removeprefix("Instructor#").startswith("TeachingAssistant") for each in held):
        # Canvas calls an assistant an instructor too. Open edX calls so a student who moderates.
        return Role.STUDENT if "Learner" in main and "Instructor" not in held else Role.ASSISTANT
    if held & {"Instructor", "Administrator"}:
        return Role.INSTRUCTOR
    if "Learner" in main:
        return Role.STUDENT
    return Role.ASSISTANT if "Instructor" in main else ""


class _Described(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: Text = ""
    given_name: Text = ""
    family_name: Text = ""
    email: Annotated[str, BeforeValidator(lambda value: _text(value, 1000))] = ""

    def _person(self, subject: str, roles: list[str], number: str) -> Person:
        name = self.name or _text(f"{self.given_name} {self.family_name}")
        return Person(subject, course_role(roles), name, self._address(), number[:100])

    def _address(self) -> str:
        address = User.objects.normalize_email(self.email)
        with suppress(ValidationError):
            validate_email(address)
            if len(address) <= 254 and not address.endswith(NO_ADDRESS):
                return address
        return ""


class Listed(_Described):
    """A member in a roster."""

    user_id: Id
    roles: list[str]
    status: Text = ""
    lis_person_sourcedid: Text = ""

    @property
    def person(self) -> Person:
        is_active = self.status.lower() in ("", "active")
        return self._person(
            self.user_id, self.roles if is_active else [], self.lis_person_sourcedid
        )


class Message(_Described):
    """A launch."""

    kind: Literal["LtiResourceLinkRequest", "LtiDeepLinkingRequest"] = _at(
        CLAIM + "message_type", default=...
    )
    version: Literal["1.3.0"] = _at(CLAIM + "version", default=...)
    deployment_id: Id = _at(CLAIM + "deployment_id", default=...)
    sub: Id
    roles: Words = _at(CLAIM + "roles", default=[])
    id_number: Text = _at(CLAIM + "lis", "person_sourcedid")
    context_id: Id = _at(CLAIM + "context", "id", default=...)
    context_title: Text = _at(CLAIM + "context", "title")
    earlier_contexts: Annotated[list[str], BeforeValidator(_commas)] = _at(
        CLAIM + "custom", HISTORY_PARAMETER, default=[]
    )
    link_id: Annotated[str, BeforeValidator(as_id)] = _at(CLAIM + "resource_link", "id")
    custom_name: Text = _at(CLAIM + "custom", NAME_PARAMETER)
    target_url: Url = _at(CLAIM + "target_link_uri")
    shown_in: Text = _at(CLAIM + "launch_presentation", "document_target")
    back_url: Url = _at(CLAIM + "launch_presentation", "return_url")
    scopes: Words = _at(GRADES, "scope", default=[])
    columns_url: Url = _at(GRADES, "lineitems")
    column_url: Url = _at(GRADES, "lineitem")
    members_url: Url = _at(ROSTER, "context_memberships_url")
    # Canvas puts a whole token in it, so it may be longer than an address that we call.
    answer_url: Annotated[str, BeforeValidator(lambda value: _text(value, 10_000))] = _at(
        PICKING, "deep_link_return_url"
    )
    accepted_types: Words = _at(PICKING, "accept_types", default=[])
    accepts_several: Flag = _at(PICKING, "accept_multiple", default=False)
    accepts_columns: Flag = _at(PICKING, "accept_lineitem", default=True)
    answer_data: Any = _at(PICKING, "data", default=None)

    @property
    def person(self) -> Person:
        return self._person(self.sub, self.roles, self.id_number)

    @property
    def is_picking(self) -> bool:
        return self.kind == "LtiDeepLinkingRequest"

    @property
    def answer_origin(self) -> str:
        return origin_of(self.answer_url.partition("?")[0])

    @property
    def link_name(self) -> str:
        """Of the assignment. It is in the link's address too, for a link that is made by hand."""
        in_address = parse_qs(urlsplit(self.target_url).query).get(NAME_PARAMETER, [""])
        return self.custom_name or _text(in_address[0])
