"""A pytest plugin that spares the suite the interpreter's needless work, and a long last file."""

import gc

import pytest

from grader.garbage import collect_less_often

# Just over half a megabyte, so that CPython rounds the block up to a whole one.
FRAME_WORDS = 2**16
# Each takes half a minute or more, and if it came late would keep one core busy after the rest.
SLOWEST_FILES = (
    "tests/compose/test_deployment.py",
    "tests/reference/checks/test_soundness.py",
    "tests/reference/checks/test_fairness.py",
    "tests/worker/test_grading.py",
    "tests/drill/test_short_drill.py",
    "tests/e2e/test_lti.py",
    "tests/grader/cli/test_fresh_install.py",
    "tests/test_packaging.py",
    "tests/grader/launcher/test_stack.py",
    "tests/assignments/api/test_schema.py",
    "tests/upgrade/test_releases.py",
    "tests/assignments/pages/practice/test_editor.py",
    "tests/assignments/access/test_permissions.py",
    "tests/assignments/access/test_leaks.py",
    "tests/e2e/test_upload.py",
)


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests():
    gc.disable()


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Files are handed to the processes in this order."""
    if hasattr(config, "workerinput"):
        places = {config.rootpath / name: place for place, name in enumerate(SLOWEST_FILES)}
        items.sort(key=lambda item: places.get(item.path, len(places)))


@pytest.hookimpl(wrapper=True)
def pytest_runtestloop():
    """The modules and tests stay to the end, so no collection of garbage need look at them."""
    gc.freeze()
    collect_less_often()
    gc.enable()
    return (yield)


def pytest_runtest_protocol(item, nextitem):
    """Runs a test as usual, under a frame so large that the test's own fit in its block.

    CPython keeps frames in blocks of 16 kB, and maps and unmaps one at every call that crosses a
    block's end. Under pytest and Django that is thousands of times a second.
    """
    return item.config.pluginmanager.get_plugin("runner").pytest_runtest_protocol(item, nextitem)


pytest_runtest_protocol.__code__ = pytest_runtest_protocol.__code__.replace(
    co_stacksize=FRAME_WORDS
)
