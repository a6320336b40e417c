"""Starts the fork server: `python -S jail/__main__.py LIBRARIES [FOLDER]...`.

The folders hold the Landlock and seccomp bindings, and leave the path once those are loaded.
"""

import importlib
import os
import sys
from types import ModuleType


def main() -> None:
    libraries, *folders = sys.argv[1:]
    # Bare packages keep their `__init__` files, and the `reference` that those load, out.
    sandbox = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    for name, folder in (("worker", os.path.dirname(sandbox)), ("worker.sandbox", sandbox)):
        sys.modules[name] = ModuleType(name)
        sys.modules[name].__path__ = [folder]
    jailed_path = [*sys.path, libraries]
    sys.path[:] = [*jailed_path, *folders]
    server = importlib.import_module("worker.sandbox.jail.server")
    sys.path[:] = jailed_path
    # -S leaves out the `exit` and `quit` that students call.
    importlib.import_module("site").setquit()
    server.main()


if __name__ == "__main__":
    main()
