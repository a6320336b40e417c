"""Sentences kept apart from their figures, so that a stored report can be shown in any language."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Text:
    """An English `str.format` template and the values for its fields."""

    template: str
    values: dict[str, str | int | Text] = field(default_factory=dict)

    def render(self, translate: Callable[[str], str] = str) -> str:
        values = {
            name: value.render(translate) if isinstance(value, Text) else value
            for name, value in self.values.items()
        }
        return translate(self.template).format(**values)

    def __str__(self) -> str:
        return self.render()


def say(template: str, /, **values: str | float | Text) -> Text:
    """Make a `Text`. The template must be a literal; floats are kept to three digits."""
    return Text(template, {name: _storable(value) for name, value in values.items()})


def _storable(value: str | float | Text) -> str | int | Text:
    if isinstance(value, str | int | Text):
        return value
    return f"{value:.0f}" if 100 <= abs(value) < 1e6 else f"{value:.3g}"
