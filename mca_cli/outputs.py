"""Output files: all of a run's are written whole or none is, and never over an input."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from mca_cli.errors import OutputError, SpecError


class Outputs:
    """Stages each file beside its target, and renames them all when the block ends well."""

    def __init__(self, gather_in: Path | None = None) -> None:
        """With `gather_in`, every file goes to that folder, whichever its target names."""
        self._gather_in = gather_in
        self.inputs: list[Path] = []
        self.written: list[Path] = []  # once the block has ended well
        self._staged: dict[Path, Path] = {}
        self._folders: list[Path] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            if kind is None:
                self._commit()
        finally:
            self._discard()

    def protect(self, inputs: Iterable[Path]) -> None:
        """Name files that this run reads."""
        self.inputs.extend(inputs)

    def check(self, target: Path) -> None:
        """Refuse a target early, before the work that would fill it."""
        self._check(self._placed(target))

    def rehearse(self, target: Path) -> None:
        """Before long work, `check` a target and see that its folder takes a file."""
        self.check(target)
        trial = Outputs(self._gather_in)
        try:
            with trial.file(target):
                pass
        finally:
            trial._discard()

    @contextmanager
    def file(self, target: Path) -> Iterator[Path]:
        """Yield the path to write to in place of `target`. It has the same suffix."""
        target = self._placed(target)
        self._check(target)
        try:
            if target.exists() and not target.is_file():
                yield target  # a device or a pipe cannot be replaced
            else:
                staged = self._stage(target)
                yield staged
                with staged.open("rb+") as written:
                    os.fsync(written.fileno())
        except BrokenPipeError:
            raise
        except OSError as error:
            raise _unwritable(target, error) from error

    def _placed(self, target: Path) -> Path:
        return self._gather_in / target.name if self._gather_in else target

    def _check(self, target: Path) -> None:
        for source in self.inputs:
            with suppress(OSError):
                if target.samefile(source) and target.is_file():
                    raise OutputError(f"{target} is an input of this run. Write to another name.")
        if os.path.isdir(target):  # noqa: PTH112 - Path.is_dir raises on an overlong name
            raise OutputError(f"{target} is a folder. Give the name of a file.")
        # A rename needs only the folder's permission, and would override the file's.
        if os.access(target, os.F_OK) and not os.access(target, os.W_OK):
            raise OutputError(f"{target} is read-only. Make it writable, or write to another name.")

    def _stage(self, target: Path) -> Path:
        real = Path(os.path.realpath(target))  # write through a symbolic link, not over it
        if real in self._staged:
            raise SpecError(f"{target} is named for two outputs. Give each its own file.")
        self._folders += reversed([folder for folder in real.parents if not folder.exists()])
        staged = self._staged[real] = real.with_name(f".mca-{os.urandom(6).hex()}{target.suffix}")
        try:
            _create(staged)
        except FileNotFoundError:  # another run has just given up, and removed the new folder
            _create(staged)
        if real.exists():
            staged.chmod(stat.S_IMODE(real.stat().st_mode) | stat.S_IRUSR | stat.S_IWUSR)
        return staged

    def _commit(self) -> None:
        for target in self._staged:
            self._check(target)  # a script may read a file after saving to its name
        for target, staged in self._staged.items():
            try:
                staged.replace(target)
            except OSError as error:
                raise _unwritable(target, error) from error
            self.written.append(target)
        self._staged.clear()
        self._folders.clear()

    def _discard(self) -> None:
        for staged in self._staged.values():
            with suppress(OSError):
                staged.unlink()
        for folder in reversed(self._folders):
            with suppress(OSError):
                folder.rmdir()


def _create(file: Path) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.touch(exist_ok=False)


def _unwritable(target: Path, error: OSError) -> OutputError:
    return OutputError(
        f"cannot write {target}: {error.strerror or error}. "
        "Check the folder, its permissions and the free space."
    )
