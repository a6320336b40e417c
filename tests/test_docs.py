"""The README and docs/ hold together: links lead somewhere, and no page is out of reach."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt
from markdown_it.token import Token

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))
ENTRIES = [
    ROOT / "docs" / reader / "README.md"
    for reader in ("student", "instructor", "operator", "developer")
]


def name(path: Path) -> str:
    return path.relative_to(ROOT).as_posix()


@cache
def tokens(page: Path) -> list[Token]:
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def links(page: Path) -> Iterator[tuple[Path, str]]:
    """The file and the anchor of each relative link and image."""
    for block in tokens(page):
        for token in block.children or ():
            if token.type not in ("link_open", "image"):
                continue
            url = urlsplit(str(token.attrGet("href") or token.attrGet("src") or ""))
            if not url.scheme and not url.netloc:
                target = page.parent / unquote(url.path) if url.path else page
                yield target.resolve(), unquote(url.fragment)


def anchors(page: Path) -> Iterator[str]:
    """As GitHub makes them from the headings."""
    seen: Counter[str] = Counter()
    for opening, heading in pairwise(tokens(page)):
        if opening.type == "heading_open":
            text = "".join(token.content for token in heading.children or ())
            slug = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            yield f"{slug}-{seen[slug]}" if seen[slug] else slug
            seen[slug] += 1


@pytest.mark.parametrize("page", [README, *PAGES], ids=name)
def test_every_link_resolves(page):
    broken = [
        f"{target}#{anchor}"
        for target, anchor in links(page)
        if not target.exists()
        or (anchor and target.suffix == ".md" and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readme_leads_to_every_entry_page():
    assert set(ENTRIES) <= {target for target, _ in links(README)}


def test_every_page_is_reachable_from_the_entry_page_of_its_folder():
    reached = set(ENTRIES)
    for entry in ENTRIES:
        waiting = [entry]
        while waiting:
            for target, _ in links(waiting.pop()):
                if target in PAGES and entry.parent in target.parents and target not in reached:
                    reached.add(target)
                    waiting.append(target)
    assert [name(page) for page in PAGES if page not in reached] == []
