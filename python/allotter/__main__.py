"""The `allotter` command."""

import os
import signal
import sys

from ._native import run_program


def main() -> None:
    # Python's own handler would wait for an interpreter that never gets another turn.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    run_program([os.fsencode(argument) for argument in sys.argv[1:]])


if __name__ == "__main__":
    main()
