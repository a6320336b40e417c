"""Components and formats that any page may use."""

from django import template
from django.utils.safestring import SafeString

from assignments import markup
from assignments.wording import shown_score

register = template.Library()


@register.filter
def points(value: float) -> str:
    return shown_score(value)


@register.filter
def markdown(source: str) -> SafeString:
    return markup.render_markdown(source)


@register.filter
def python(source: str) -> SafeString:
    return markup.highlight_python(source)


@register.inclusion_tag("components/meter.html")
def meter(value: float, maximum: float) -> dict[str, object]:
    """A bar that illustrates a figure printed beside it."""
    share = value / maximum
    return {"percent": round(100 * share, 1), "tone": _tone(share)}


@register.inclusion_tag("components/badge.html")
def score_badge(score: float) -> dict[str, object]:
    return {"label": points(score), "tone": _tone(score / 100), "kind": "score"}


def _tone(share: float) -> str:
    if share >= 0.9:
        return "good"
    return "warn" if share > 0.5 else "bad"
