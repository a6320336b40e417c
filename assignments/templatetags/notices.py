"""The count in the masthead."""

from django import template

from assignments.accounts.models import User
from assignments.notices.permissions import unread_notices

register = template.Library()


@register.simple_tag
def count_unread(user: User) -> int:
    return unread_notices(user).count()
