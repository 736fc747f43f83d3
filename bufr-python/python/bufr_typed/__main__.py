"""The `bufr` program."""

import signal
import sys

from ._native import run_program


def main() -> int:
    """Run the program with the process's arguments, and give its exit status."""
    # Python's handler would wait for the program to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_program(["bufr", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
