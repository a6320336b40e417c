"""The jailed process: it walls itself in, then serves as a guest."""

import json
import os
import resource
import sys

from landlock import FSAccess, Ruleset

from worker.guest.startup import take_stdio
from worker.guest.supervisor import Supervisor, die_with_parent
from worker.sandbox.jail.identity import drop_privileges, thread_limit
from worker.sandbox.jail.plan import Plan
from worker.sandbox.jail.syscalls import restrict_case, restrict_supervisor


def main(plan_descriptor: int) -> None:
    with open(plan_descriptor, "rb") as file:
        plan = Plan(*json.load(file))
    os.environ["HOME"] = plan.scratch
    wire = take_stdio()
    drop_privileges()
    # A change of user clears this, so it comes after.
    die_with_parent(plan.parent)
    threads = thread_limit()

    def confine_case() -> None:
        resource.setrlimit(resource.RLIMIT_NPROC, (threads, threads))
        restrict_case()

    supervisor = Supervisor(wire, [plan.scratch], confine_case)
    _forget_project()
    _restrict_files(plan)
    restrict_supervisor()
    supervisor.serve()


def _forget_project() -> None:
    """Free the names of our packages for the program's own files."""
    for name in list(sys.modules):
        if name.partition(".")[0] == "worker":
            del sys.modules[name]


def _restrict_files(plan: Plan) -> None:
    rules = Ruleset()
    read = FSAccess.READ_FILE | FSAccess.READ_DIR
    for path in plan.readable:
        rules.allow(path, rules=read if os.path.isdir(path) else FSAccess.READ_FILE)
    rules.allow(plan.standard_library, plan.libraries, rules=FSAccess.READ_DIR)
    rules.allow(os.devnull, rules=FSAccess.READ_FILE | FSAccess.WRITE_FILE)
    special = FSAccess.MAKE_CHAR | FSAccess.MAKE_BLOCK | FSAccess.MAKE_SOCK | FSAccess.MAKE_SYM
    rules.allow(plan.scratch, rules=FSAccess.all() & ~(special | FSAccess.EXECUTE))
    rules.apply()
