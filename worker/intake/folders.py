"""Finds the code, and the small data beside it, in a folder on disk."""

import os
from pathlib import Path

from worker.intake.limits import Budget
from worker.intake.paths import clean_path, is_clutter, worth_packing


def code_in(root: Path) -> list[str]:
    """Relative paths of regular files. No link is followed out of `root`, which is resolved."""
    budget, pending = Budget(), [root]
    sizes: dict[str, int] = {}
    while pending:
        folder = pending.pop()
        environment = (folder / "pyvenv.cfg").exists() or folder.name.endswith("venv")
        with os.scandir(folder) as entries:
            for entry in entries:
                budget.entries.spend(1)
                if is_clutter(entry.name, environment):
                    continue
                path, target = Path(entry.path), Path(os.path.realpath(entry.path))
                relative = path.relative_to(root).as_posix()
                if target == path and path.is_dir():
                    clean_path(relative)  # Refuses a tree that is too deep.
                    pending.append(path)
                elif target.is_relative_to(root) and target.is_file():
                    sizes[relative] = target.stat().st_size
    return worth_packing(sizes)
