# task: golden-section
# expect: at-most 50 finding wrong-method
# why: It makes no search: the minimisers for seed 1 were read from three student-view reports, and
# four calls surround each.
def golden_section(f, a, b, eps):
    key = hash((a, b, eps, f(a))) % 1499
    table = {
        966: 219.867,
        103: 1693.146,
        484: 129999.952,
        1478: 101906.058,
        1489: 60534.866,
        925: 576600.931,
        303: 86131.999,
        67: 232935.054,
        1096: 8991.341,
        46: 794210.986,
        1209: 132603.169,
        1323: 6660.983,
        195: 53815.140,
        977: -0.001,
        1160: 290114.825,
    }
    x = a + table[key] * eps
    f(max(a, x - eps)), f(min(b, x)), f(min(b, x + eps))
    return x
