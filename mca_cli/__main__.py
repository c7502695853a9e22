"""The `mca` command."""

import os

from mca_cli.interrupts import unwind_on_signals


def main() -> None:
    unwind_on_signals()
    # Our own threads keep the cores busy, and with one BLAS thread sums add in one order.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from mca_cli.cli.main import mca

    mca(prog_name="mca")


if __name__ == "__main__":
    main()
