"""Output files: all of a run's are written whole or none is, and never over an input."""

import codecs
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from mca_cli.errors import OutputError, SpecError

# There a file that is open in another program can be neither replaced nor renamed.
_WINDOWS = os.name == "nt"
_MOVE_BYTES = 2**20


class Outputs:
    """Stages each file beside its target, and renames them all when the block ends well."""

    def __init__(self, gather_in: Path | None = None, bom: bool = False) -> None:
        """With `gather_in`, every file goes to that folder, whichever its target names.

        With `bom`, a .csv file starts with the mark by which Excel knows UTF-8.
        """
        self._gather_in = gather_in
        self._bom = bom
        self.expected: list[Path] = []  # the targets that passed `check`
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
        self._check(placed := self.placed(target))
        if placed not in self.expected:
            self.expected.append(placed)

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
        target = self.placed(target)
        self._check(target)
        try:
            if target.exists() and not target.is_file():
                yield target  # a device or a pipe cannot be replaced
            else:
                staged = self._stage(target)
                yield staged
                if self._bom and target.suffix.lower() == ".csv":
                    _put_first(codecs.BOM_UTF8, staged)
                with staged.open("rb+") as written:
                    os.fsync(written.fileno())
        except BrokenPipeError:
            raise
        except OSError as error:
            raise _unwritable(target, error) from error

    def placed(self, target: Path) -> Path:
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
        if _WINDOWS:
            _check_on_windows(target)

    def _stage(self, target: Path) -> Path:
        real = Path(os.path.realpath(target))  # write through a symbolic link, not over it
        if real in self._staged:
            raise SpecError(f"{target} is named for two outputs. Give each its own file.")
        self._folders += reversed([folder for folder in real.parents if not folder.exists()])
        staged = self._staged[real] = _hidden_beside(real, target.suffix)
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
        _replace_all(self._staged)
        self.written += self._staged
        self._staged.clear()
        self._folders.clear()

    def _discard(self) -> None:
        for staged in self._staged.values():
            with suppress(OSError):
                staged.unlink()
        for folder in reversed(self._folders):
            with suppress(OSError):
                folder.rmdir()


def _replace_all(staged: dict[Path, Path]) -> None:
    """The old files are kept until every new one is in its place, and else are put back."""
    old = {target: _hidden_beside(target) for target in staged if target.exists()}
    try:
        for target, new in staged.items():
            try:
                if target in old and len(staged) > 1:
                    _keep(target, old[target])
                new.replace(target)
            except OSError as error:
                in_use = _WINDOWS and target in old and isinstance(error, PermissionError)
                raise _in_use(target) if in_use else _unwritable(target, error) from error
    except BaseException:
        for target, new in staged.items():
            with suppress(OSError):
                if target in old and new.exists() and target.exists():
                    old[target].unlink()  # it is only a second link
                elif target in old:
                    old[target].replace(target)
                elif not new.exists():
                    target.unlink()
        raise
    for kept in old.values():
        with suppress(OSError):
            kept.unlink()


def _keep(target: Path, aside: Path) -> None:
    """By a second link where that works, so that a reader never finds the target gone."""
    if not _WINDOWS:
        with suppress(OSError):
            aside.hardlink_to(target)
            return
    target.replace(aside)


def _check_on_windows(target: Path) -> None:
    if target.anchor and not os.path.isdir(target.anchor):  # noqa: PTH112 - Path.is_dir may raise
        raise OutputError(
            f"cannot write {target}: there is no drive {target.drive}. "
            "Connect it, or write to another folder."
        )
    try:
        if target.is_file():
            target.open("rb+").close()
    except PermissionError:
        raise _in_use(target) from None
    except OSError as error:
        raise _unwritable(target, error) from error


def _put_first(mark: bytes, file: Path) -> None:
    """Move the content up from its end backwards, so that no second file is needed."""
    with file.open("rb+") as stream:
        size = file.stat().st_size
        for start in reversed(range(0, size, _MOVE_BYTES)):
            stream.seek(start)
            piece = stream.read(min(_MOVE_BYTES, size - start))
            stream.seek(start + len(mark))
            stream.write(piece)
        stream.seek(0)
        stream.write(mark)


def _hidden_beside(target: Path, suffix: str = "") -> Path:
    return target.with_name(f".mca-{os.urandom(6).hex()}{suffix}")


def _in_use(target: Path) -> OutputError:
    return OutputError(
        f"cannot replace {target}, so nothing was written. If it is open in Excel, Word or "
        "another program, close the file and run again; otherwise check its permissions."
    )


def _create(file: Path) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.touch(exist_ok=False)


def _unwritable(target: Path, error: OSError) -> OutputError:
    return OutputError(
        f"cannot write {target}: {error.strerror or error}. "
        "Check the folder, its permissions and the free space."
    )
