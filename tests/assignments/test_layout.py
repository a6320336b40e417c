from pathlib import Path

import pytest

import assignments

APP = Path(assignments.__file__).parent
TESTS = Path(__file__).parent
NOT_CONCEPTS = {"api", "pages", "templates", "templatetags", "static", "locale", "migrations"}


def folders_in(parent: Path) -> set[str]:
    """Those with source in them: a switch of branch leaves others behind, holding only caches."""
    files = [*parent.glob("*/*.py"), *parent.glob("*/*.html")]
    return {file.parent.name for file in files}


@pytest.mark.parametrize(
    ("parent", "shared"),
    [
        (APP / "api", set()),
        (APP / "pages", set()),
        (APP / "templates", {"components"}),
        (TESTS, {"access", "api", "pages"}),
        (TESTS / "api", set()),
        (TESTS / "pages", set()),
    ],
)
def test_every_folder_bears_the_name_of_a_concept(parent: Path, shared: set[str]) -> None:
    named = folders_in(parent) - shared
    assert named
    assert named <= folders_in(APP) - NOT_CONCEPTS
