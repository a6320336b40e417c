import ast

import pytest

from reference.catalogue import get_task
from worker.intake.selection.trees import walk

# Lists of a tree may hold None and names beside nodes.
ODD = "def f(*, a, b=1):\n    global g, h\n    return {**a, 1: b[:2]}\n"


@pytest.mark.parametrize("source", [ODD, get_task("bfgs").reference_source()], ids=["odd", "bfgs"])
def test_a_walk_is_that_of_ast_without_the_contexts(source):
    tree = ast.parse(source)
    assert walk(tree) == [each for each in ast.walk(tree) if not isinstance(each, ast.expr_context)]
