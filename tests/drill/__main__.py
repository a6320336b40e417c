"""The full fault drill: `python -m tests.drill`, as root, with a Docker engine that answers."""

import json
import sys
from dataclasses import asdict
from functools import partial

from tests.drill.drill import run_drill
from tests.drill.parts import EngineUnusable, missing_part
from worker.sandbox import choose_sandbox

if reason := missing_part():
    sys.exit(reason)
choose_sandbox("docker", print)
try:
    outcome = run_drill(pieces=500, rounds=2, students=7, tell=partial(print, flush=True))
except EngineUnusable as error:
    sys.exit(str(error))
print(json.dumps(asdict(outcome), indent=2))
sys.exit(bool(outcome.problems) or not 0 < max(outcome.rescue_seconds, default=0) <= 30)
