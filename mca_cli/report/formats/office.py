"""What Word and PowerPoint files share: the author's template, and bytes that never vary."""

import io
import zipfile
from collections.abc import Callable, Sequence
from typing import TypeVar

from mca_cli.errors import DataError
from mca_cli.report.analysis import Analysis

Opened = TypeVar("Opened")

_TYPES = "[Content_Types].xml"
_MOST_BYTES = 200 * 2**20  # of a template, once unpacked
# A template differs from a document only in the type that it declares.
_AS_DOCUMENT = {
    b"wordprocessingml.template.main": b"wordprocessingml.document.main",
    b"presentationml.template.main": b"presentationml.presentation.main",
}


def open_template(
    analyses: Sequence[Analysis], suffixes: tuple[str, str], load: Callable[[io.BytesIO], Opened]
) -> Opened | None:
    """The spec's template of this kind, if it has one."""
    if not analyses:
        return None
    spec = analyses[0].spec
    path = next((each for each in spec.report.template if each.suffix.lower() in suffixes), None)
    if path is None:
        return None
    problem = f"{spec.origin.of('report', 'template')}: cannot read the template {path}"
    try:
        return load(io.BytesIO(undated(io.BytesIO(path.read_bytes()))))
    except OSError as error:
        raise DataError(f"{problem}: {error.strerror}. Check the name.") from error
    except Exception as error:  # the libraries have no one error for a damaged file
        raise DataError(
            f"{problem}: it is damaged, or no {suffixes[0]} file. Open it and save it again."
        ) from error


def undated(package: io.BytesIO) -> bytes:
    """The same archive without the time of day, so that a run can be compared with the last."""
    copy = io.BytesIO()
    with zipfile.ZipFile(package) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(member.file_size for member in source.infolist()) > _MOST_BYTES:
            raise ValueError("too large")
        for name in source.namelist():
            content = source.read(name)
            for template, document in _AS_DOCUMENT.items() if name == _TYPES else ():
                content = content.replace(template, document)
            target.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return copy.getvalue()
