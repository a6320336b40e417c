"""The refusal of something that an instructor entered."""

from collections.abc import Mapping

from reference.text import Text


class Refusal(Exception):
    def __init__(
        self, text: Text, field: str = "", offer: Mapping[str, float] | None = None
    ) -> None:
        super().__init__(text)
        self.text = text
        self.field = field
        """The setting at fault, where it is one."""
        self.offer = dict(offer or {})
        """Limits under which the same changes are accepted, for `Customisation.with_limits`."""
