import numpy as np
from numpy.typing import NDArray

def parse_decimals(
    data: NDArray[np.uint8], starts: NDArray[np.intp], ends: NDArray[np.intp], /
) -> tuple[NDArray[np.float64], NDArray[np.uint8]]:
    """The value of each cell `data[start:end]` as `float` gives it, and its decimal mark or 0.

    A cell that is anything but a plain, finite number is NaN.
    """
