"""The refusal of something that an instructor entered."""

from reference.text import Text


class Refusal(Exception):
    def __init__(self, text: Text, field: str = "") -> None:
        super().__init__(text)
        self.text = text
        self.field = field
        """The setting at fault, where it is one."""
