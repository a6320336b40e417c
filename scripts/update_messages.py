"""Brings the translation catalogues up to date with the source. Needs GNU gettext."""

import ast
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import polib

from reference.catalogue import all_tasks
from reference.formulas.own_functions import KIND
from reference.task import Task
from reference.translation import LANGUAGES, catalogue_file

ROOT = Path(__file__).parent.parent
TRANSLATED = LANGUAGES[1:]
# Enough draws to meet every kind of a family that picks its kind at random.
DRAWS = 12


def sentences() -> dict[str | None, list[str]]:
    """The grader's English sentences by task; those under None are shared."""
    catalogue = ROOT / "reference" / "catalogue"
    engine = [*(ROOT / "reference").rglob("*.py"), *(ROOT / "worker").rglob("*.py")]
    outside = [path for path in engine if catalogue not in path.parents]
    shared = [KIND, *_templates([*outside, *(catalogue / "shared").glob("*.py")])]
    kinds = {task.slug: _kinds(task) for task in all_tasks()}
    every_kind = [kind for own in kinds.values() for kind in own]
    shared += [kind for kind in every_kind if every_kind.count(kind) > 1]
    found: dict[str | None, list[str]] = {None: list(dict.fromkeys(shared))}
    for task in all_tasks():
        own = [task.title, *kinds[task.slug], *_templates(task.folder.glob("*.py"))]
        found[task.slug] = [each for each in dict.fromkeys(own) if each not in shared]
    return found


def _kinds(task: Task) -> list[str]:
    rng = np.random.default_rng(0)
    drawn = (family.draw(rng) for family in task.hidden for _ in range(DRAWS))
    return sorted({case.kind for case in (*task.public, *drawn)})


def _templates(paths: Iterable[Path]) -> Iterator[str]:
    for path in sorted(paths):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Call(ast.Name("say"), [ast.Constant(str(template))]):
                    yield template
                case ast.Call(ast.Name("say")):
                    raise ValueError(f"{path}:{node.lineno}: say() needs a literal template")


def _update_grader(language: str, found: dict[str | None, list[str]]) -> None:
    files = {slug: catalogue_file(language, slug) for slug in found}
    old = {slug: polib.pofile(str(path)) if path.exists() else [] for slug, path in files.items()}
    anywhere = {e.msgid: e.msgstr for entries in old.values() for e in entries if e.msgstr}
    for slug, path in files.items():
        known = anywhere | {entry.msgid: entry.msgstr for entry in old[slug] if entry.msgstr}
        catalogue = polib.POFile(wrapwidth=0)
        catalogue.header = "Model-written translation."
        catalogue.metadata = {"Language": language, "Content-Type": "text/plain; charset=UTF-8"}
        catalogue.extend(polib.POEntry(msgid=s, msgstr=known.get(s, "")) for s in found[slug])
        path.parent.mkdir(exist_ok=True)
        catalogue.save(str(path))


def update_interface(app: Path) -> None:
    """Rewrite the Django catalogues under `app`, and compile them."""
    (app / "locale").mkdir(exist_ok=True)
    options = ["--no-location", "--no-obsolete", "--no-wrap", "--ignore=static", "--verbosity=0"]
    command = [sys.executable, "-m", "django", "makemessages", *options]
    environment = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
    subprocess.run(
        [*command, *(f"-l{each}" for each in TRANSLATED)], cwd=app, env=environment, check=True
    )
    for path in app.glob("locale/*/LC_MESSAGES/django.po"):
        catalogue = polib.pofile(str(path), wrapwidth=0)
        catalogue.header, catalogue.metadata_is_fuzzy = "Model-written translation.", False
        kept = ("Content-Type", "Plural-Forms")
        catalogue.metadata = {
            "Language": path.parts[-3],
            **{k: catalogue.metadata[k] for k in kept},
        }
        catalogue.save()
        catalogue.save_as_mofile(str(path.with_suffix(".mo")))


if __name__ == "__main__":
    everything = sentences()
    for each in TRANSLATED:
        _update_grader(each, everything)
    update_interface(ROOT / "assignments")
