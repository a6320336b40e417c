import pickle
import random

import numpy as np

from reference.catalogue import all_tasks
from worker.running.variant import reference_trial


def test_no_reference_solver_needs_the_global_generators_or_disturbs_them():
    before = pickle.dumps((random.getstate(), np.random.get_state()))
    for task in all_tasks():
        for case in {case.function: case for case in task.public}.values():
            assert reference_trial(task, case).answered
        assert pickle.dumps((random.getstate(), np.random.get_state())) == before, task.slug
