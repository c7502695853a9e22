"""A data file that can be opened again and again, also when it came down a pipe."""

import io
import re
import struct
import sys
import threading
import weakref
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO, NamedTuple

from mca_cli.errors import DataError, OutputError

STANDARD_INPUT = Path("-")
# How R's own formats begin, once unpacked: a workspace, or one object as XDR, binary or ASCII.
R_SIGNATURE = rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n[0-9]{6}\r?\n"
_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9]1AY": "bz2", rb"\xfd7zXZ\0": "lzma"}
_START_BYTES = 512  # enough to tell the format
_DETAIL_WIDTH = 160  # how much of a library's own message is passed on


class _Decompressor(NamedTuple):
    open: Callable[[BinaryIO], io.BufferedIOBase]
    fault: type[Exception]  # what it raises on damaged data, besides OSError and EOFError


def _load_decompressor(compression: str) -> _Decompressor:
    if compression == "gzip":
        import gzip

        return _Decompressor(gzip.open, zlib.error)
    if compression == "bz2":
        import bz2

        return _Decompressor(bz2.open, zlib.error)
    import lzma

    return _Decompressor(lzma.open, lzma.LZMAError)


class DataFile:
    """The bytes of one file, with its `name` for messages, its `size` and its `start`."""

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
        self._read_start()

    def _read_start(self) -> None:
        with self.open() as stream:
            self.start = stream.read(_START_BYTES)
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
        if not self.compression:
            with self.reading("text", zlib.error), self.open() as stream:
                stream.read(skip)
                while block := stream.read(_to_end_of_line(stream, size)):
                    yield block
            return
        decompressor = _load_decompressor(self.compression)
        with self.reading(self.compression, decompressor.fault), self.open() as packed:
            unpacked = decompressor.open(packed)
            unpacked.read(skip)
            while block := unpacked.read(size):
                yield block

    @contextmanager
    def reading(self, kind: str, *faults: type[BaseException]) -> Iterator[None]:
        """Turn what a library raises on a broken file into a message."""
        faults += (OSError, EOFError)
        try:
            yield
        except faults as error:
            lines = str(error).strip().splitlines()
            detail = lines[0] if lines else type(error).__name__
            if isinstance(error, struct.error):
                detail = "it ends too soon"
            raise self.damaged(kind, detail.rstrip(".")[:_DETAIL_WIDTH]) from error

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


@contextmanager
def _temporary_folder() -> Iterator[None]:
    """What goes wrong there is no fault of the data."""
    try:
        yield
    except OSError as error:
        raise OutputError(
            f"cannot keep a copy of the data in a temporary file: {error.strerror}. "
            "Set TMPDIR to a folder with room for it."
        ) from error


class Spool:
    """A copy of a stream in a temporary file that has no name, so none is left behind."""

    def __init__(self, stream: IO[bytes]) -> None:
        import tempfile

        with _temporary_folder():
            # Unbuffered, or closing it would try again to write what did not fit.
            self.file: IO[bytes] = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, self.file.close)
        while block := memoryview(stream.read(2**20)):
            with _temporary_folder():
                while block:
                    block = block[self.file.write(block) :]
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
        origins = {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self._spool.size}
        self._position = origins[whence] + offset
        return self._position

    def readinto(self, buffer: Any) -> int:
        with self._spool.lock:
            self._spool.file.seek(self._position)
            data = self._spool.file.read(len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)
