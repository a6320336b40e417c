"""Starts the guest: `python -I guest/__main__.py (--socket PATH | --stdio) [--scratch DIR]...`.

Every container pays for the guest's imports, so it does without the heavier standard modules.
"""

import gc
import importlib
import os
import sys

SETTINGS = {
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
}
FLAGS = ("-s", "-P", "-B")


def main() -> None:
    if sys.flags.hash_randomization:
        # Only the environment can fix the hash seed, and -I ignores the environment.
        kept = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
        os.execve(sys.executable, [sys.executable, *FLAGS, *sys.argv], kept | SETTINGS)
    os.environ.update(SETTINGS)
    # Imports leave no garbage to speak of. The supervisor turns it on again.
    gc.disable()
    above, package = os.path.split(os.path.dirname(os.path.abspath(__file__)))
    sys.path.insert(0, above)
    importlib.import_module(package)
    del sys.path[0]
    importlib.import_module(f"{package}.startup").main()


if __name__ == "__main__":
    main()
