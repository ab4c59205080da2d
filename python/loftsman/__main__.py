"""The `loftsman` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command line of this process, and gives its exit code."""
    # Python's own handler would only note Ctrl-C, and act on it once the command had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command(["loftsman", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
