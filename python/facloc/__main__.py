"""The ``facloc`` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Run the command on this process's arguments, and exit with its status."""
    # Python's own handler would only set a flag, which nothing reads until the command is over.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["facloc", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
