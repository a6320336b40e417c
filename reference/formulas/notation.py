"""Mathematics as it is written by hand, in Word or in LaTeX, respelled for the strict parser."""

import re
import unicodedata
from collections.abc import Collection

from reference.formulas.functions import CONSTANTS, FUNCTIONS
from reference.formulas.parsing import with_plain_signs

_LOOKALIKES = str.maketrans("‐‑‒—∗∙•÷⁄∕еЕуХ{}", "----***///eEyx()", "$")
_OTHER_NAMES = {"tg": "tan", "arctg": "atan", "arctan": "atan", "sh": "sinh", "ch": "cosh"}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_VARIABLE = r"x(?:_?[0-9]+)?"
_GROUP = r"(\((?:[^()]|\([^()]*\))*\))"
_REWRITES = (
    (r"(?<=[0-9]),(?=[0-9])", "."),
    (r"\\left|\\right|\\[,! ]", " "),
    (r"\\cdot|\\times", "*"),
    (rf"\\d?frac *{_GROUP} *{_GROUP}", r"(\1/\2)"),
    (r"\\(?=[a-z])", " "),
    (r"π", " pi "),
    (r"x_?\(([0-9]+)\)", r"x\1"),
    (rf"√ *({_NUMBER}|{_VARIABLE})", r" sqrt(\1)"),
    (r"√", " sqrt"),
    (r"\|([^|]+)\|", r" abs(\1)"),
    (r"\*\*", "^"),
)


def visible(text: str) -> str:
    """Without byte-order marks and other invisible signs, and with styled letters and wide signs
    made plain. Raised and lowered digits and fractions stay: their form is their meaning."""
    return "".join(
        unicodedata.normalize("NFKC", char)
        if unicodedata.decomposition(char).startswith(("<font>", "<wide>", "<noBreak>"))
        else char
        for char in text
        if unicodedata.category(char) != "Cf"
    )


def spelled_out(text: str, names: Collection[str] = ()) -> str:
    """`names` are those of parameters. What has two readings is left for the parser to refuse."""
    text = with_plain_signs(visible(text).translate(_LOOKALIKES))
    text = re.sub("(?:(?<![\\w.,^])([0-9]+) ?)?([¼-¾⅐-⅞])", _fraction, text)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    known = sorted({*FUNCTIONS, *CONSTANTS, *_OTHER_NAMES, *names}, key=len, reverse=True)
    name = "|".join([*map(re.escape, known), _VARIABLE])
    tokens = []
    for word in re.findall(rf"{_NUMBER}|[A-Za-z]\w*|\S", text):
        # A word is a product only if all of it is: an unknown name is refused whole.
        readings = (word, word.replace("X", "x"), word.lower())
        whole = (parts for each in readings if "".join(parts := re.findall(name, each)) == each)
        tokens += next(whole, [word])
    return _with_products([t if t in names else _OTHER_NAMES.get(t, t) for t in tokens], names)


def _fraction(found: re.Match[str]) -> str:
    above, below = unicodedata.normalize("NFKC", found[2]).split("⁄")
    return f"({found[1] or 0}+{above}/{below})"


def _with_products(tokens: list[str], names: Collection[str]) -> str:
    text, before = "", ""
    # For each open bracket: whether a product there would be as unclear as 1/2x or e^2x.
    unclear = [False]
    for token in tokens:
        if re.search(r"[\w.)]$", before) and re.match(r"[\w.(]", token):
            factors = not before.isalpha() or before in ("x", *CONSTANTS, *names)
            opens = token == "(" or token[0].isalpha()
            # The parser takes a space for a missing sign, unless it is in a function's call.
            text += "*" if factors and opens and not unclear[-1] else " "
        if token == "(":
            unclear.append(False)
        elif token == ")":
            unclear = unclear[:-1] or [False]
        elif token == "/" or (token == "^" and before == "e"):
            unclear[-1] = True
        elif token in "+-*" and before not in "/^":
            unclear[-1] = False
        text += re.sub(r"^0+(?=[0-9])", "", token)
        before = token
    return text
