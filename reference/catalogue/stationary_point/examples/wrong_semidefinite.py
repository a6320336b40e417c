"""Takes the necessary condition for a sufficient one.

Finding: semidefinite
"""

import numpy as np


def stationary_point(g, H):
    if g @ g > 1e-16:
        return "not stationary"
    values = np.linalg.eigvalsh(H)
    if (values >= -1e-8).all():
        return "minimum"
    return "maximum" if (values <= 1e-8).all() else "saddle"
