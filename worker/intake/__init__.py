"""Turns an upload into a program that a sandbox can run, or says why it cannot be one."""

from worker.intake.python_file import read_files, read_program
from worker.intake.upload import MAX_UPLOAD_BYTES, Rejection, Upload

__all__ = ["MAX_UPLOAD_BYTES", "Rejection", "Upload", "read_files", "read_program"]
