"""The `ifsfit` command."""

import os
import signal
import sys

from . import _core


def main() -> None:
    # Python's own handler would wait for the command to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = _core.run_program([b"ifsfit", *map(os.fsencode, sys.argv[1:])])
    # Without destructors, which would wait for a GPU that is still starting.
    os._exit(status)


if __name__ == "__main__":
    main()
