"""A student who does what a message says, to the letter, and knows nothing else."""

import re

_ITEM = re.compile(r"^(?:\d+\. )?(?:Lines? ([\d, ]+): )?(.*)$", re.MULTILINE)


def follow(source, message, by_hand=None):
    """`by_hand` has the new text of lines where the message says what to write, not the text.
    The message must name each of those lines."""
    lines = dict(enumerate(source.split("\n"), 1))
    message = re.split(r"\n\n(?:For your information only|The wrapper is a guess)", message)[0]
    advice, wrapper = [*re.split(r"Add this wrapper at the end of .*:\n", message), ""][:2]
    items = [([*map(int, re.findall(r"\d+", at))], text) for at, text in _ITEM.findall(advice)]
    for number, text in (by_hand or {}).items():
        assert any(number in numbers for numbers, _ in items), (number, message)
        lines[number] = text
    for name, first in re.findall(r"begin the body of (\w+) with: (.*)", advice):
        number = next(n for n, line in lines.items() if line.startswith(f"def {name}("))
        lines[number] += f"\n    {first}"
    before, after, moved = {}, {}, range(0)
    for numbers, text in items:
        for number in numbers:
            line = lines[number]
            margin = re.match(r"\s*", line)[0]
            if text.startswith(("Delete what sets", "Delete this import")):
                lines[number] = ""
            elif found := re.match(r".*(?:first line to|Write here): (.*)", text):
                lines[number] = margin + found[1]
            elif found := re.match(r"Write (.*) in place of (.*): the wrapper", text):
                lines[number] = line.replace(found[2], found[1])
            elif found := re.match(r"Rename (\w+) to (\w+)", text):
                lines[number] = re.sub(rf"\b{found[1]}\b", found[2], line)
            elif found := re.match(r".* end the function with: (.*)", text):
                after[number] = found[1]
            elif found := re.match(r"Put the code from here to line (\d+) .* line: (.*)", text):
                before[number], moved = found[2], range(number, int(found[1]) + 1)
    result, body = [], ""
    for number, line in lines.items():
        result += [before[number]] if number in before else []
        result.append(f"    {line}" if number in moved else line)
        if found := re.match(r"( {0,4})def ", before.get(number) or line):
            body = found[1] + "    " if not found[1] or "self" in line else body
        result += [body + after[number]] if number in after else []
    return "\n".join([*result, wrapper, ""])
