"""Signals that ask a run to stop unwind it, so that its staged files are removed."""

import signal
from typing import NoReturn

_STOPS = [s for s in signal.Signals if s.name in ("SIGINT", "SIGTERM", "SIGHUP")]


def unwind_on_signals() -> None:
    """Exit with 128 plus the signal's number. One that is ignored, as under nohup, stays so."""
    for number in _STOPS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _stop)


def _stop(number: int, _: object) -> NoReturn:
    for other in _STOPS:
        signal.signal(other, lambda *_: None)  # a second one would cut the cleaning short
    raise SystemExit(128 + number)
