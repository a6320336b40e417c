"""Names for the numeric types that the mathematics is written in."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = NDArray[np.float64]
Numeric: TypeAlias = float | NDArray[np.float64]
Curve: TypeAlias = Callable[[float], float]
Objective: TypeAlias = Callable[[Vector], float]
Gradient: TypeAlias = Callable[[Vector], Vector]
Hessian: TypeAlias = Callable[[Vector], Matrix]
Jacobian: TypeAlias = Callable[[Vector], Matrix]
Residual: TypeAlias = Callable[[Vector], Vector]
Proximal: TypeAlias = Callable[[Vector, float], Vector]
