"""Turns an upload into a program that a sandbox can run, or says why it cannot be one."""

from worker.intake.limits import MAX_DEPTH, MAX_FILES, MAX_UPLOAD_BYTES
from worker.intake.paths import SKIPPED_FOLDERS
from worker.intake.program import Cell, Sources
from worker.intake.python_file import read_program
from worker.intake.rejection import Rejection
from worker.intake.sources import check_limits, read_files
from worker.intake.upload import Upload

__all__ = [
    "MAX_DEPTH",
    "MAX_FILES",
    "MAX_UPLOAD_BYTES",
    "SKIPPED_FOLDERS",
    "Cell",
    "Rejection",
    "Sources",
    "Upload",
    "check_limits",
    "read_files",
    "read_program",
]
