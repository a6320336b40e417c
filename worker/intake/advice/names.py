"""Says why the function that was meant is not the one that the grader calls."""

import ast
import unicodedata

from reference.task import Signature
from reference.text import Text, say
from worker.intake.advice import signatures
from worker.intake.advice.changes import MAX_NAME
from worker.intake.advice.fitting.lab import Routine
from worker.intake.advice.fitting.meanings import LATIN, skeleton


def resemblance(meant: Routine, signature: Signature) -> Text:
    name, wanted = meant.name[:MAX_NAME], signature.name
    if meant.is_script:
        return say("The method is written at the top level, outside any function.")
    if meant.is_constructor and meant.owner:
        return say("The method runs when {owner} is created.", owner=meant.owner.name[:MAX_NAME])
    if meant.owner:
        inside = {"name": name, "owner": meant.owner.name[:MAX_NAME]}
        if isinstance(meant.owner, ast.ClassDef):
            return say("{name} looks like it, but is inside the class {owner}.", **inside)
        return say("{name} looks like it, but is inside the function {owner}.", **inside)
    if name == wanted:
        return say(
            "This definition is not in force once the file is imported. Take it out of any "
            "if or try, and do not use its name for anything else."
        )
    if skeleton(name) == skeleton(wanted) and not name.isascii():
        return say("{name} only looks the same: {letters}.", name=name, letters=_look_alikes(name))
    if name.casefold() == wanted.casefold():
        return say("{name} is another name: capital letters matter.", name=name)
    return say("If {name} is that function, a wrapper can call it.", name=name)


def respelt(meant: Routine, signature: Signature) -> Text | None:
    """If all that it lacks is the other spelling of -ise, which takes no wrapper."""
    name, wanted = meant.name, signature.name
    if name == wanted or name.replace("iz", "is") != wanted.replace("iz", "is"):
        return None
    if meant.owner or signatures.problem(meant.node, signature):
        return None
    return say(
        "The grader calls {wanted}, and your function is spelt {name}. Rename it: s and z differ.",
        wanted=wanted,
        name=name,
    )


def _look_alikes(name: str) -> Text:
    *earlier, text = (
        say(
            "letter {place} is {letter} ({code}), not the Latin {latin}",
            place=place,
            letter=letter,
            code=f"U+{ord(letter):04X} {unicodedata.name(letter, '')}",
            latin=letter.translate(LATIN),
        )
        for place, letter in enumerate(name, 1)
        if not letter.isascii()
    )
    for each in reversed(earlier):
        text = say("{first}; {rest}", first=each, rest=text)
    return text
