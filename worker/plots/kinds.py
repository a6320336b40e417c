"""The plots that a trace allows."""

from typing import Literal

from worker.report import Trace

Plot = Literal["error", "path", "interval", "step", "values", "budget"]
Theme = Literal["light", "dark"]
Format = Literal["png", "svg", "pdf"]
MEDIA_TYPES: dict[Format, str] = {
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
}


def plots_of(trace: Trace | None) -> list[Plot]:
    if trace is None:
        return []
    if trace.kind == "budget":
        return ["budget"]
    if trace.kind == "step":
        return ["step"]
    if trace.kind == "interval":
        return ["error", "interval"]
    plots: list[Plot] = ["error"] if trace.reference.errors else []
    if trace.reference.points and len(trace.reference.points[0]) == 2:
        plots.append("path")
    elif trace.kind == "chain":
        plots.append("values")
    return plots
