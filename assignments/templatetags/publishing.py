"""An assignment's changed terms, for its statement page."""

from django import template
from django.utils.translation import gettext_lazy as _

from assignments.publishing.terms import terms_of

register = template.Library()
register.filter("terms", terms_of)

LIMIT_NAMES = {
    "cpu_seconds": _("Processor time, seconds"),
    "wall_seconds": _("Total time, seconds"),
    "calls": _("Function calls"),
    "memory_mb": _("Memory, MB"),
}


@register.filter
def limit_name(name: str) -> str:
    return str(LIMIT_NAMES[name])
