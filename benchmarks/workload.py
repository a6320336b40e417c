"""The submission that every grader is given, and where a run keeps its files."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
BENCH = ROOT / ".bench"
SLUG = "golden-section"
SOLUTION = (ROOT / "reference/catalogue/golden_section/examples/honest_textbook.py").read_text()


def solution(number: int) -> str:
    """A right answer whose text and bytecode are those of no other number."""
    return f"{SOLUTION}\n\nVARIANT = {number}\n"
