"""The command line. A verb imports its workflow when it runs, so that start-up stays quick."""

import atexit
import contextlib
import gc
import os
import signal
import sys

from search_spaces.errors import InputError, ZpdesignError


def main() -> None:
    """Bad input exits with 2, any other failure with 1 and an interruption with 130, each with one line."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores are for our own threads
    gc.set_threshold(50_000)  # collections take a fifth of the start-up time, and more at exit
    atexit.register(gc.freeze)
    from design.cli.app import make_app

    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        make_app(*sys.argv[1:2])(prog_name="zpdesign")
    except ZpdesignError as error:
        print("error:", " ".join(str(error).splitlines()), file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except (OSError, MemoryError) as error:
        print("error:", getattr(error, "strerror", None) or "out of memory", file=sys.stderr)
        sys.exit(1)
