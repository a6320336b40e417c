"""Every family gives what its interface promises, and knows its true minimiser."""

import numpy as np
import pytest

from reference.cases import Callback
from reference.interfaces import OFFERS, Interface

FAMILIES = [(each, name) for each, offer in OFFERS.items() for name in offer.families]


@pytest.mark.parametrize(("interface", "name"), FAMILIES)
def test_no_feasible_point_nearby_is_lower_than_the_minimiser(interface, name):
    offer, rng = OFFERS[interface], np.random.default_rng(1)
    family = offer.families[name]
    public = family.public(1e-5)
    assert public and all(case.description for case in public)
    for case in (*public, *(each.draw(rng) for each in family.hidden(4, 1e-5))):
        assert (case.kind, case.arguments["eps"]) == (family.name.template, 1e-5)
        assert all(isinstance(case.arguments[each], Callback) for each in offer.oracles)
        assert set(offer.place) <= set(case.arguments)
        problem = case.problem
        near = problem.minimiser + 1e-2 * rng.normal(size=(60, *np.shape(problem.minimiser)))
        if interface is Interface.INTERVAL:
            near = [x for x in near if problem.a <= x <= problem.b]
        elif interface is Interface.CONSTRAINED:
            near = [x for x in near if problem.cons(x).max() <= 0]
        assert min(map(problem.f, near)) > problem.f(problem.minimiser)
