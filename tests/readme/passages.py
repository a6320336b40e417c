"""Finds the commands in a Markdown page."""

from markdown_it import MarkdownIt

SHELLS = ("", "sh", "bash", "shell", "console")
# Other code in a sentence is a name, not something to type.
INLINE_STARTS = (".venv/bin/", "make ")


def passages(markdown):
    """The commands of each code block and paragraph, less inline ones that only recall others."""
    found, seen = [], set()
    for token in MarkdownIt().enable("table").parse(markdown):
        if token.type in ("fence", "code_block") and token.info.strip() in SHELLS:
            lines = map(str.strip, token.content.replace("\\\n", "").splitlines())
            commands = [line for line in lines if line and not line.startswith("#")]
        else:
            spans = [each.content for each in token.children or () if each.type == "code_inline"]
            commands = [span for span in spans if span.startswith(INLINE_STARTS)]
            if seen.issuperset(commands):
                continue
        seen.update(command.partition(" #")[0].strip() for command in commands)
        found.append(commands)
    return found
