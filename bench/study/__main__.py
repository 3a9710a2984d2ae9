"""Entry point of ``python bench/study``."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    # Each worker has one core. BLAS reads these when NumPy is first imported.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    sys.path[0] = str(Path(__file__).resolve().parents[1])

    from study.cli import main

    sys.exit(main())
