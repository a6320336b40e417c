"""The paths of a command line as one upload."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from grader.client.errors import ClientError
from worker.intake.folders import code_in
from worker.intake.upload import Upload


def upload_of(paths: Sequence[Path]) -> Upload:
    """Raises `Rejection` for a limit."""
    try:
        return Upload.from_path(paths[0]) if len(paths) == 1 else Upload.from_files(_files(paths))
    except OSError as error:
        cause = error.strerror or error
        raise ClientError(f"Cannot read {error.filename or paths[0]}: {cause}.") from None


def _files(paths: Sequence[Path]) -> Iterator[tuple[str, bytes]]:
    """Each file once, named from the folder that holds them all, so that imports still work."""
    given = [Path(os.path.abspath(path)) for path in paths]
    files = {
        file
        for path in given
        for file in ([path / name for name in code_in(path.resolve())] if path.is_dir() else [path])
    }
    # Windows has no folder above two drives.
    one_drive = len({path.anchor for path in given}) == 1
    root = os.path.commonpath([path.parent for path in given]) if one_drive else None
    for file in sorted(files):
        yield file.relative_to(root or file.anchor).as_posix(), Upload.from_path(file).content
