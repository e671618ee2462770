"""Names for the types of arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Ints = NDArray[np.int32]
Records = NDArray[Any]  # of a structured type
Record = Any  # one element of such an array; in a kernel, a reference with attributes

IMPOSSIBLE = -np.inf  # as a log score
