"""Words and figures for the parts of a report."""

from collections.abc import Iterable
from typing import NamedTuple

from django import template
from django.utils.translation import gettext_lazy as _

from assignments.reporting.source import anchor
from assignments.wording import translated
from reference.text import Text
from worker.report import CaseResult, CriterionResult, Figure, Location, Outcome, Report
from worker.showing.causes import causes_of, is_at_a_call, places_of
from worker.showing.departures import step_rows

register = template.Library()
register.filter("causes", causes_of)
register.filter("is_at_a_call", is_at_a_call)
register.filter("places", places_of)
register.filter("step_rows", step_rows)

CRITERIA = {
    "accuracy": (_("Accuracy"), _("Is the answer within the tolerance?")),
    "evaluations": (_("Evaluations"), _("Does it make only the calls that the method needs?")),
    "convergence": (_("Convergence"), _("Does the error fall as fast as the theory says?")),
    "method": (_("Method"), _("Do the calls show the method that was set?")),
    "baselines": (_("Baselines"), _("Does it reach more digits than they do?")),
}
OUTCOMES = {
    "solved": (_("Solved"), "good"),
    "inaccurate": (_("Inaccurate"), "warn"),
    "bad-return": (_("Bad return"), "bad"),
    "exception": (_("Exception"), "bad"),
    "forbidden-import": (_("Forbidden import"), "bad"),
    "timeout": (_("Time limit"), "bad"),
    "memory-limit": (_("Memory limit"), "bad"),
    "call-limit": (_("Call limit"), "bad"),
    "output-limit": (_("Output limit"), "bad"),
    "skipped": (_("Skipped"), "neutral"),
}
# Rounding alone can leave a score this far below the sum of its criteria.
ROUNDING_POINTS = 0.5


class CallCount(NamedTuple):
    oracle: str
    made: int
    reference: int | None


@register.filter
def sentence(text: Text | str, task_slug: str | None = None) -> str:
    return translated(text, task_slug)


@register.filter
def line_anchor(location: Location) -> str:
    return anchor(location.file, location.line, location.cell)


@register.filter
def hidden(cases: Iterable[CaseResult]) -> list[CaseResult]:
    return [case for case in cases if case.hidden]


@register.simple_tag
def rate_figure(report: Report) -> Figure | None:
    """The figure by which convergence is judged first."""
    criterion = report.criteria.get("convergence")
    return criterion.figures[0] if criterion and criterion.figures else None


@register.filter
def reading(case: CaseResult, figure: Figure) -> float | None:
    return case.figures.get(figure.name)


@register.filter
def quantity(value: float | None) -> str:
    """Three significant digits, counts in full, and a dash for no value."""
    if value is None:
        return "–"
    return f"{value:.0f}" if 100 <= abs(value) < 1e6 else f"{value:.3g}"


@register.filter
def criterion_name(name: str) -> str:
    return str(CRITERIA[name][0]) if name in CRITERIA else name


@register.filter
def criterion_question(name: str) -> str:
    return str(CRITERIA[name][1]) if name in CRITERIA else ""


@register.filter
def earned(criterion: CriterionResult) -> float:
    return criterion.score * criterion.weight


@register.filter
def is_capped(report: Report) -> bool:
    return report.score < sum(map(earned, report.criteria.values())) - ROUNDING_POINTS


@register.filter
def solved(cases: Iterable[CaseResult]) -> int:
    return sum(case.outcome == "solved" for case in cases)


@register.simple_tag
def called_oracles(report: Report) -> list[str]:
    """The oracles that the submission or the reference solver called in any case."""
    counts = (calls for case in report.cases for calls in (case.calls, case.reference_calls))
    return sorted({oracle for calls in counts for oracle, made in calls.items() if made})


@register.simple_tag
def call_counts(case: CaseResult, oracles: list[str]) -> list[CallCount]:
    return [
        CallCount(oracle, case.calls.get(oracle, 0), case.reference_calls.get(oracle))
        for oracle in oracles
    ]


@register.inclusion_tag("components/badge.html")
def outcome_badge(outcome: Outcome) -> dict[str, object]:
    label, tone = OUTCOMES[outcome]
    return {"label": label, "tone": tone}
