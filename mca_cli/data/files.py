"""A data file that can be opened again and again, also when it came down a pipe."""

import importlib
import io
import re
import shutil
import struct
import sys
import threading
import weakref
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO

from mca_cli.errors import DataError

STANDARD_INPUT = Path("-")
_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9]1AY": "bz2", rb"\xfd7zXZ\0": "lzma"}


class DataFile:
    def __init__(self, path: Path) -> None:
        self.name = "standard input" if path == STANDARD_INPUT else path.name
        self.paths: tuple[Path, ...] = ()
        self._spool: Spool | None = None
        if path == STANDARD_INPUT:
            self._spool = Spool(_standard_input())
        elif path.is_file():
            self.paths = (path.absolute(),)
        else:
            with path.open("rb") as pipe:
                self._spool = Spool(pipe)
        self._look()

    def _look(self) -> None:
        with self.open() as stream:
            self.start = stream.read(512)  # enough to tell the format
            self.size = stream.seek(0, io.SEEK_END)
        marks = _COMPRESSIONS.items()
        self.compression = next((name for mark, name in marks if re.match(mark, self.start)), None)

    @property
    def on_disk(self) -> Path | None:
        """A path that holds exactly these bytes, if there is one."""
        return None if self._spool else self.paths[0]

    def open(self) -> BinaryIO:
        return self._spool.open() if self._spool else self.paths[0].open("rb")

    def unpacked_blocks(self, size: int, skip: int = 0) -> Iterator[bytes]:
        """The content, through gzip, bzip2 or xz if it is compressed."""
        module = importlib.import_module(self.compression) if self.compression else None
        faults = getattr(module, "LZMAError", zlib.error)
        with self.reading(self.compression or "text", faults), self.open() as packed:
            stream = module.open(packed) if module else packed
            stream.read(skip)
            while block := stream.read(size if module else _to_end_of_line(packed, size)):
                yield block

    @contextmanager
    def reading(self, kind: str, *faults: type[BaseException]) -> Iterator[None]:
        """Turn what a library raises on a broken file into a message."""
        faults += (OSError, EOFError)
        try:
            yield
        except faults as error:
            detail = (str(error).strip().splitlines() or [type(error).__name__])[0]
            detail = "it ends too soon" if isinstance(error, struct.error) else detail
            raise self.damaged(kind, detail.rstrip(".")[:160]) from error

    def damaged(self, kind: str, detail: str) -> DataError:
        return DataError(
            f"{self.name} cannot be read as {kind}: {detail}. "
            "It may be cut short or damaged; copy or export it again."
        )


def _to_end_of_line(stream: BinaryIO, size: int) -> int:
    """A little more than `size`, since a block of whole lines need not be joined to the next."""
    start = stream.tell()
    stream.seek(start + size)
    more = stream.readline(size // 64)
    stream.seek(start)
    return size + len(more)


def _standard_input() -> BinaryIO:
    if sys.stdin is None or sys.stdin.isatty():
        raise DataError("no data on standard input. Pipe a file in, or give its name.")
    return sys.stdin.buffer


class Spool:
    """A copy of a stream in a temporary file that has no name, so none is left behind."""

    def __init__(self, stream: IO[bytes]) -> None:
        import tempfile

        self.file: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self.file.close)
        shutil.copyfileobj(stream, self.file, 2**20)
        self.size = self.file.tell()
        self.lock = threading.Lock()

    def open(self) -> BinaryIO:
        return io.BufferedReader(_SpoolReader(self))


class _SpoolReader(io.RawIOBase):
    """Keeps a position of its own, since two passes over the data may overlap."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._spool.size)[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        with self._spool.lock:
            self._spool.file.seek(self._position)
            data = self._spool.file.read(len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)
