"""How often optgrade's own processes look for cycles among their objects."""

import atexit
import gc

# At Python's 700, a tenth of a start or of a long grading goes on walking again and again through
# modules and call logs, none of which is garbage. This many objects take a few megabytes.
NEW_OBJECTS = 20_000


def collect_less_often() -> None:
    gc.set_threshold(NEW_OBJECTS)
    # Taking the modules apart was a quarter of a command's time, and the system frees them anyway.
    # So nothing may count on a finaliser at exit.
    atexit.register(gc.freeze)
