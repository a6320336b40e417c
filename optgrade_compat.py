"""Keeps the import paths of earlier releases working, and checks that a task names by a string.

It stands outside the layers: each top package installs it, and none of them uses an old path.
"""

import importlib
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, wraps
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# An old module, or `module:names` of it, and then where its names are now.
_TABLE = """
assignments.accounts.links             assignments.invitations.links
assignments.api.accounts:Me,MeSerializer,NewTokenSerializer,PersonSerializer,SignInSerializer
                                       assignments.api.accounts.views
assignments.api.accounts:TokenSerializer,Tokens assignments.api.accounts.views
assignments.api.courses:CourseChangeSerializer,CourseSerializer,Courses
                                       assignments.api.courses.views
assignments.api.enrolments             assignments.api.courses.enrolments
assignments.api.people.accounts        assignments.api.accounts.views
assignments.api.people.base            assignments.api.base
assignments.api.people.invitations     assignments.api.invitations.views
assignments.api.people.joining         assignments.api.courses.joining
assignments.api.people.urls            assignments.api.accounts.urls
assignments.api.publishing:AssignmentFilters,Assignments assignments.api.publishing.views
assignments.api.publishing_schemas     assignments.api.publishing.serializers
assignments.api.regrading.audit        assignments.api.courses.history
assignments.api.report.urls            assignments.api.reporting.urls
assignments.api.report.views           assignments.api.reporting.views
assignments.api.roster.views:Gradebook,GradebookQuerySerializer assignments.api.gradebook.views
assignments.api.runs                   assignments.api.grading.serializers
assignments.api.scores:AssignmentScoreSerializer,ScoreRowSerializer,StandingSerializer
                                       assignments.api.scores.serializers
assignments.api.scores:StudentScoreSerializer,score_rows,student_scores
                                       assignments.api.scores.serializers
assignments.api.submissions:GradeSerializer,IDEMPOTENCY_KEY,SubmissionDetailSerializer
                                       assignments.api.submissions.views
assignments.api.submissions:SubmissionFilters,SubmissionListSerializer,SubmissionSerializer
                                       assignments.api.submissions.views
assignments.api.submissions:Submissions,UploadSerializer assignments.api.submissions.views
assignments.api.tasks                  assignments.api.publishing.catalogue
assignments.api.urls:AREAS             assignments.api.urls:CONCEPTS
assignments.audit.models               assignments.courses.models
assignments.audit.reading              assignments.courses.history
assignments.audit.trail                assignments.courses.trail
assignments.courses.invitations        assignments.invitations.actions
assignments.gradebook.export:CSV_TYPE  assignments.csv_writer
assignments.gradebook.files:FORMULA_AFTER_SEMICOLON,FORMULA_START,Rows,Value,csv_chunks
                                       assignments.csv_writer
assignments.pages.assignment           assignments.pages.uploads.assignment
assignments.pages.course               assignments.pages.courses.frame
assignments.pages.forms:FilesField,FilesInput,PathsField,UploadForm assignments.pages.uploads.forms
assignments.pages.forms:SignInForm     assignments.pages.accounts.forms
assignments.pages.home                 assignments.pages.scores.home
assignments.pages.markup               assignments.markup
assignments.pages.people.account       assignments.pages.accounts.account
assignments.pages.people.adapters      assignments.pages.accounts.adapters
assignments.pages.people.courses       assignments.pages.courses.editing
assignments.pages.people.entry         assignments.pages.accounts.entry
assignments.pages.people.entry:join    assignments.pages.courses.joining
assignments.pages.people.forms         assignments.pages.accounts.forms
assignments.pages.people.forms:ActionForm,T assignments.pages.forms
assignments.pages.people.forms:AddPersonForm,CodeForm,CourseForm,EnrolmentForm,SignUpForm
                                       assignments.pages.courses.forms
assignments.pages.people.invitations   assignments.pages.invitations.views
assignments.pages.people.language      assignments.pages.accounts.language
assignments.pages.people.people        assignments.pages.courses.people
assignments.pages.people.people:PAGE_SIZE assignments.pages.pagination
assignments.pages.people.urls          assignments.pages.accounts.urls
assignments.pages.regrading.audit      assignments.pages.courses.history
assignments.pages.regrading.responses:PAGE_SIZE,page_of assignments.pages.pagination
assignments.pages.report.listing       assignments.pages.reporting.listing
assignments.pages.report.listing:anchor assignments.reporting.source
assignments.pages.report.progress_panels assignments.pages.reporting.progress_panels
assignments.pages.report.submission    assignments.pages.reporting.submission
assignments.pages.report.urls          assignments.pages.reporting.urls
assignments.pages.roster.export        assignments.pages.gradebook.export
assignments.pages.urls:AREAS           assignments.pages.urls:CONCEPTS
assignments.permissions                assignments.courses.permissions
assignments.permissions:can_create_course,require assignments.accounts.permissions
assignments.permissions:can_submit,visible_submissions assignments.submissions.permissions
assignments.permissions:visible_assignments assignments.publishing.permissions
assignments.submissions.actions        assignments.uploads.actions
assignments.submissions.limits         assignments.uploads.limits
assignments.submissions.receiving      assignments.uploads.receiving
assignments.submissions.scores         assignments.scores.reading
assignments.submissions.standing       assignments.scores.standing
assignments.submissions.storing        assignments.grading.storing
assignments.templatetags.reports       assignments.templatetags.reporting
assignments.uploads.storing            assignments.grading.storing
grader.cli.report_text                 worker.showing.text
grader.operations.broker               assignments.grading.broker
reference.catalogue.gradient_armijo.task:SHARE
                                       reference.catalogue.shared.gradient_tasks:SPLITTING_SHARE
reference.catalogue.gradient_scaled.task:SHARE
                                       reference.catalogue.shared.gradient_tasks:DIRECTION_SHARE
reference.catalogue.gradient_splitting.task:SHARE
                                       reference.catalogue.shared.gradient_tasks:SPLITTING_SHARE
reference.catalogue.gradient_threshold.task:SHARE
                                       reference.catalogue.shared.gradient_tasks:DIRECTION_SHARE
reference.evidence.iterates.first_matrix reference.evidence.quasi_newton.first_matrix
reference.evidence.iterates.replays    reference.evidence.quasi_newton.replays
reference.evidence.iterates.start_probes reference.evidence.quasi_newton.start_probes
reference.evidence.iterates.updates    reference.evidence.quasi_newton.updates
reference.secant_tasks                 reference.catalogue.shared.secant_tasks
reference.step_conditions              reference.checks.step_rules.conditions
reference.task:AcceptedForms           reference.checks:ACCEPTED_FORMS
reference.task:check                   optgrade_compat
worker.answers                         worker.running.answers
worker.call_log                        reference.evidence.call_log
worker.case_results                    worker.marking.case_results
worker.checks.answer                   reference.checks.answer
worker.checks.budget                   reference.checks.budget
worker.checks.chance                   reference.checks.stochastic.chance
worker.checks.coefficients             reference.checks.gradient.coefficients
worker.checks.conjugacy                reference.checks.conjugate.conjugacy
                                       reference.checks.conjugate.coefficient
                                       reference.evidence.iterates.turns
                                       reference.evidence.iterates.legible
worker.checks.continuation             reference.checks.constrained.continuation
                                       reference.evidence.constrained.stages
worker.checks.cooling                  reference.checks.stochastic.annealing
worker.checks.coordinates              reference.checks.gradient.coordinates
worker.checks.descent_cost             reference.checks.descent.cost
worker.checks.descent_rate             reference.checks.descent.rate reference.theory
worker.checks.directions               reference.checks.descent.directions
worker.checks.feasibility              reference.checks.constrained.feasibility
worker.checks.fibonacci                reference.checks.interval.fibonacci
                                       reference.evidence.interval.fibonacci
worker.checks.fixed_steps              reference.checks.stochastic.progress
worker.checks.frozen_hessian           reference.checks.second_order.frozen_hessian
worker.checks.frozen_hessian:iterates  reference.evidence.iterates.reading:between_hessians
worker.checks.gradient_accuracy        reference.checks.descent.accuracy
worker.checks.grids                    reference.checks.interval.grids
                                       reference.evidence.interval.grids
worker.checks.interval_accuracy        reference.checks.interval.accuracy
worker.checks.interval_cost            reference.checks.interval.cost
                                       reference.evidence.interval.shrinking
worker.checks.interval_method          reference.checks.interval.method
worker.checks.iterates                 reference.evidence.iterates.reading
                                       reference.evidence.iterates.path
worker.checks.krylov                   reference.checks.conjugate.krylov
                                       reference.evidence.iterates.products
worker.checks.least_squares            reference.checks.second_order.least_squares
                                       reference.evidence.model_steps
worker.checks.least_squares:MISFIT,UNDAMPED reference.evidence.iterates.models
worker.checks.least_squares:TELLING_STEPS reference.checks.second_order.systems
worker.checks.markov_chain             reference.checks.stochastic.metropolis
                                       reference.evidence.stochastic.chains
worker.checks.markov_chain:SIZE_BAND   reference.checks.stochastic.chain_offsets
worker.checks.minibatch                reference.checks.stochastic.sgd
                                       reference.evidence.stochastic.batches
worker.checks.monotone                 reference.checks.stochastic.random_descent
worker.checks.newton                   reference.checks.second_order.newton
                                       reference.evidence.iterates.hessians
worker.checks.parabolas                reference.checks.interval.parabolas
                                       reference.evidence.interval.parabolas
worker.checks.probes                   reference.evidence.interval.probes
worker.checks.projected_steps          reference.checks.constrained.projected_gradient
                                       reference.evidence.constrained.projections
worker.checks.proposals                reference.checks.stochastic.randomness
                                       reference.evidence.stochastic.proposals
worker.checks.proposed_steps           reference.checks.second_order.downhill
                                       reference.evidence.model_steps
worker.checks.recurrence               reference.checks.descent.recurrence
                                       reference.evidence.iterates.reading
worker.checks.replays                  reference.evidence.interval.replays
worker.checks.replays:LOOK_AHEAD       reference.evidence.interval.walk
worker.checks.scales                   reference.checks.scales
worker.checks.secant                   reference.checks.second_order.secant
                                       reference.checks.second_order.secant_search
                                       reference.evidence.quasi_newton.updates
                                       reference.evidence.iterates.legible
worker.checks.steepest                 reference.checks.gradient.steepest
                                       reference.evidence.iterates.path
worker.checks.step_search              reference.checks.step_rules.search
worker.checks.step_search:GAVE_UP,READ_TRIALS reference.checks.step_rules.record
worker.checks.step_search:LINGERING    reference.checks.step_rules.other_methods
worker.checks.trial_steps              reference.checks.step_rules.calls
                                       reference.evidence.ray_trials
worker.checks.trust_region             reference.checks.second_order.trust_region
worker.checks.trust_region:CAUCHY_SHARE reference.evidence.iterates.models
worker.checks.trust_region:GOOD_GAIN   reference.checks.second_order.trial_steps
worker.checks.trust_region:STUCK_STEPS,WIDE reference.checks.second_order.radius
worker.checks.verdict                  reference.checks.verdict
worker.checks:judge                    reference.checks
worker.execution                       worker.running.execution
worker.execution:Program               worker.intake.program
worker.failures                        worker.marking.failures
worker.findings                        worker.marking.findings
worker.grading:PATIENCE                worker.running.trials
worker.locations                       worker.intake.locations
worker.locations:traceback_of,MAX_FRAMES worker.marking.failures
worker.oracle                          worker.running.oracle
worker.remedies                        worker.marking.remedies
worker.sandbox.docker:DockerSandbox,GUEST_COMMAND,GUEST_ENVIRONMENT,OVERHEAD_MB
                                       worker.sandbox.docker.sandbox
worker.sandbox.docker_attach           worker.sandbox.docker.attach
worker.sandbox.docker_container        worker.sandbox.docker.container
worker.sandbox.docker_engine           worker.sandbox.docker.engine
worker.sandbox.docker_image            worker.sandbox.docker.image
worker.sandbox.docker_lease            worker.sandbox.docker.lease
worker.sandbox.docker_probe            worker.sandbox.docker.probe
worker.sandbox.fork_server             worker.sandbox.jail.fork_server
worker.sandbox.local                   worker.sandbox.jail.sandbox
worker.sandbox.spares                  worker.sandbox.docker.spares
worker.scoring                         worker.marking.scoring
worker.sources                         worker.intake.program
worker.trial                           worker.running.trials
worker.trial:Trial                     worker.running.trials:ExecutedTrial
worker.trusted                         worker.running.trusted
worker.variant                         worker.running.variant
worker.variant_cache                   worker.running.variant_cache
worker.verification                    worker.marking.verification
worker.vetting                         worker.marking.vetting
"""
_ROWS = [row.split() for row in re.split(r"\n(?=\S)", _TABLE.strip())]
MODULES = {old: homes for old, *homes in _ROWS if ":" not in old}
NAMES = {
    (old.partition(":")[0], name): home if ":" in home else f"{home}:{name}"
    for old, home, *_ in _ROWS
    for name in filter(None, old.partition(":")[2].split(","))
}
_LOST_NAMES = {module for module, _ in NAMES}
_PACKAGES = {module.rpartition(".")[0] for module in MODULES if module.count(".") > 1}
_OLD_CHECKS = "worker.checks."
# How the checks that took no `path` read the iterates.
_FIXED_READINGS = {
    "conjugacy.by_coefficient": "rays",
    "coordinates": "axes",
    "frozen_hessian": "frozen",
    "least_squares": "jacobians",
    "secant": "rays",
    "steepest": "rays",
    "trust_region": "hessians",
}


class _OldPaths:
    """Finds and loads the modules of the table."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> Any:
        if name in MODULES:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if name not in _LOST_NAMES and name not in _PACKAGES:
            return None
        present: Any = PathFinder.find_spec(name, path)
        # A folder with nothing but stale bytecode in it has no origin.
        if not (present and present.origin):
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        if name in _LOST_NAMES:
            run = present.loader.exec_module
            present.loader.exec_module = lambda module: run(_with_old_names(module))
        return present

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        homes = [importlib.import_module(home) for home in MODULES.get(name, ())]
        if len(homes) == 1 and name not in _LOST_NAMES and not name.startswith(_OLD_CHECKS):
            sys.modules[name] = homes[0]
            return
        for home in reversed(homes):
            for key, value in vars(home).items():
                if not key.startswith("__") and (name, key) not in NAMES:
                    setattr(module, key, _as_released(f"{name}.{key}", value))
        _with_old_names(module)


def _with_old_names(module: ModuleType) -> ModuleType:
    def look_up(name: str) -> Any:
        if (module.__name__, name) not in NAMES:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        home, _, now = NAMES[module.__name__, name].partition(":")
        return getattr(importlib.import_module(home), now)

    vars(module)["__getattr__"] = look_up
    return module


def install() -> None:
    if not any(isinstance(finder, _OldPaths) for finder in sys.meta_path):
        sys.meta_path.insert(0, _OldPaths())


def check(name: str, /, **options: Any) -> Any:
    """A check named as "module.function", with the options that it had under that name."""
    from reference.task import Check

    module, _, function = name.rpartition(".")
    found = getattr(importlib.import_module(_OLD_CHECKS + module), function, None)
    if not callable(found):
        raise LookupError(f"There is no check {name!r}.")
    return Check(found, options, _theory_in(name, dict(options)))


def _theory_in(name: str, options: dict[str, Any]) -> dict[str, Any]:
    """Takes out of the options what a task now declares in its `Theory`."""
    from reference.theory import steepest_ratio

    fixed = _FIXED_READINGS.get(name) or _FIXED_READINGS.get(name.partition(".")[0])
    iterates = options.pop("path", None) or options.pop("of", None) or fixed
    theory = {"iterates": iterates} if iterates else {}
    if name == "descent_rate.linear":
        theory["ratio"] = options.pop("q", steepest_ratio)
    elif name == "interval_cost.contraction":
        theory["ratio"] = options.pop("theory")
    elif name in ("descent_rate.quadratic", "least_squares.order_two"):
        theory["order"] = 2.0
    return theory


def _as_released(path: str, function: Any) -> Any:
    """A check that takes its theory from its options. Anything else stays as it is."""
    notes = getattr(function, "__annotations__", {})
    if not (path.startswith(_OLD_CHECKS) and next(iter(notes), "") == "trials"):
        return function
    if getattr(notes.get("return"), "__name__", "") != "Verdict":
        return function
    return wraps(function)(partial(_run, path.removeprefix(_OLD_CHECKS), function))


def _run(name: str, function: Any, /, trials: Any, *given: Any, **options: Any) -> Any:
    from reference.theory import steepest_ratio

    fields = {"iterates": None} | _theory_in(name, options)
    if name == "descent_cost.iterations":
        q = options.pop("q", None)
        options["or_theory"] = bool(q or options.get("or_theory"))
        fields["ratio"] = q or steepest_ratio

    def declaring(trial: Any, **changes: Any) -> Any:
        return replace(trial, theory=replace(trial.theory, **fields), **changes)

    originals = {declaring(trial, reference=declaring(trial.baseline)): trial for trial in trials}
    verdict = function(list(originals), *given, **options)
    for by_trial in (verdict.marks, *verdict.readings.values()):
        by_trial.update({originals[copy]: by_trial.pop(copy) for copy in list(by_trial)})
    verdict.notes = [replace(n, trials=tuple(map(originals.get, n.trials))) for n in verdict.notes]
    return verdict
