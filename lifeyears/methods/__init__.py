"""Pure array mathematics. Age is the last axis; axes before it stack places or draws."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
