"""The lines of a script or of a text data file, whatever its encoding."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from mca_cli.errors import SpecError
from mca_cli.expressions.tokens import Line
from mca_cli.limits import SCRIPT_BYTES

_DECLARATION = re.compile(rb"\* *Encoding: *([\w-]+)", re.IGNORECASE)
_UTF16 = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_SNIFFED_BYTES = 512  # a binary file shows a zero byte this early


def read_script(path: Path) -> list[Line]:
    try:
        with path.open("rb") as file:
            content = file.read(SCRIPT_BYTES + 1)
    except OSError as error:
        raise SpecError(f"cannot read {path}: {error.strerror}. Check the name.") from error
    if len(content) > SCRIPT_BYTES:
        raise SpecError(
            f"{path} is larger than {SCRIPT_BYTES // 2**20} MB, the limit for a script. "
            "Keep the data in a file of its own."
        )
    if b"\0" in content[:_SNIFFED_BYTES] and not content.startswith(_UTF16):
        raise SpecError(f"{path} is not a text file. Give an SPSS syntax file, such as study.sps.")
    declared = _DECLARATION.match(content)
    return decode_lines(str(path), content, declared[1].decode() if declared else None)


def decode_lines(file: str, content: bytes, encoding: str | None) -> list[Line]:
    text = unicodedata.normalize("NFC", _decode(content, encoding))
    texts = re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))  # old editors end a file with Ctrl-Z
    if not texts[-1]:
        texts.pop()
    return [Line(file, number, text) for number, text in enumerate(texts, 1)]


def _decode(content: bytes, declared: str | None) -> str:
    if content.startswith(_UTF16):
        return content.decode("utf-16", "replace")
    # UTF-8 comes first: an editor that converts a file leaves the old declaration in it.
    for encoding in ("utf-8-sig", declared or "cp1252"):
        with suppress(LookupError, ValueError):
            return content.decode(encoding).encode().decode()  # no lone surrogates
    return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
