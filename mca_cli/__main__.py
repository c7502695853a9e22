"""The `mca` command."""

import gc
import os
import sys

from mca_cli.process.interrupts import unwind_on_signals


def main() -> None:
    unwind_on_signals()
    # Our own threads keep the cores busy, and with one BLAS thread sums add in one order.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # imports and long tables make many objects, and few cycles
    from mca_cli.cli.main import mca
    from mca_cli.process.progress import log

    try:
        # Globs and patterns are ours to read, but a Windows shell leaves a leading ~ to us too.
        mca(list(map(_from_home, sys.argv[1:])), prog_name="mca")
    except SystemExit as end:
        log.info("Exit code %s", end.code)
        raise
    finally:
        gc.freeze()  # or Python would trace every object on its way out


def _from_home(argument: str) -> str:
    is_path = sys.platform == "win32" and argument.startswith(("~/", "~\\"))
    return os.path.expanduser(argument) if is_path else argument  # noqa: PTH111


if __name__ == "__main__":
    main()
