"""Text for a terminal that must not obey what it is shown."""

import unicodedata

# Controls, invisible formatting (such as direction overrides), surrogates and line separators.
_UNPRINTABLE = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})


def printable(text: str) -> str:
    """`text` on one line, with every character that could steer a terminal spelled out."""
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in _UNPRINTABLE else char
        for char in text.expandtabs(4)
    )
