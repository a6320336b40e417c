FUNCTIONS = [
    "7*x1^2 + 4*x1*x2 + 2*x2^2 + 10*x1",
    "x1^2 + 2*x2^2 - 4*x1 - 12*x2",
    "3*x1^2 + x2^2 + 24*x1 - 10*x2",
]
VARIANTS = {"functions": [{"formula": each} for each in FUNCTIONS], "start": [0, 0]}
RIGHT = {1: {"x_1": "-1", "x_2": "1"}, 2: {"x_1": "2", "x_2": "3"}, 3: {"x_1": "-4", "x_2": "5"}}
QUESTION = {"kind": "minimiser", "with_value": False}
RUBRIC = [{"title": "Working", "points": 3}, {"title": "Plots", "points": 1}]
PARTS = [
    {"kind": "numbers", "title": "Minimum", "points": 4, "question": QUESTION},
    {"kind": "task", "task": "gradient-splitting", "points": 5},
    {"kind": "task", "task": "newton", "points": 5},
    {"kind": "hand", "title": "Write-up", "rubric": RUBRIC, "takes_file": True},
    {"kind": "hand", "title": "Viva", "points": 2},
]


def variants_of(*formulas):
    return VARIANTS | {"functions": [{"formula": each} for each in formulas]}
