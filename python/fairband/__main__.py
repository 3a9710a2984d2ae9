"""``python -m fairband``."""

import sys

from fairband._cli import main

if __name__ == "__main__":
    sys.exit(main())
