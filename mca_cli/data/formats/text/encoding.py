"""From a file's bytes, perhaps compressed and in any encoding, to blocks of UTF-8."""

import codecs
import re
from collections.abc import Iterator

from mca_cli.data.files import DataFile
from mca_cli.errors import DataError, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = "cp1252"
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932, 950)]
_CODE_PAGES += ["gb18030", "euc_kr"]  # cp949, which extends the latter, would also accept Japanese
# In no encoding does a character go on after a byte below 0x30.
_WITHIN_CHARACTERS = bytes(range(0x30, 0x100))
_FOREIGN_WORD = re.compile(rb"(?<![\x30-\xff])[\x30-\x7f]*+[\x80-\xff][ \x30-\xff]*")
# Read as Western, other alphabets show as runs of accents, or as signs inside words.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xa5\xaf\xb3\xb9\xbe\xbf\x9f][a-z]"
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as errors="surrogateescape" leaves one
_WORDS_PER_ODDITY = 20  # a text is Western if at most one word in so many looks otherwise
_MOST_WORDS = 2000  # bounds the time that guessing takes
_EXAMPLE_WORDS = 20  # the warning shows the longest of so many


class Decoder:
    """Takes text for UTF-8 until a byte says otherwise, however far into the file that is."""

    def __init__(self, file: DataFile, declared: str | None) -> None:
        self._file = file
        start = next(file.unpacked_blocks(512), b"")
        self._mark = len(codecs.BOM_UTF8) if start.startswith(codecs.BOM_UTF8) else 0
        marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
        # A byte-order mark is a fact, so it stands over what the spec says.
        self._known = marked
        if not marked and not self._mark:
            self._known = declared or _unmarked_utf16(start)
        self.encoding = "utf-8" if self._mark else self._known  # None: ASCII so far
        self.warnings: list[str] = []

    def blocks(self, size: int) -> Iterator[bytes]:
        raw = self._file.unpacked_blocks(size, self._mark)
        return self._transcoded(raw, self._known) if self._known else self._guessed(raw)

    def _transcoded(self, blocks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            for block in blocks:
                yield decoder.decode(block).encode()
            yield decoder.decode(b"", final=True).encode()
        except UnicodeError as error:
            raise self._undecodable(encoding) from error

    def _guessed(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        rest = b""
        for block in blocks:
            block = rest + block
            rest = b""
            if not block.isascii():
                whole = block.rstrip(_WITHIN_CHARACTERS) or block
                rest = block[len(whole) :]
                block = self._to_utf8(whole)
            yield block
        if rest:
            yield self._to_utf8(rest)

    def _to_utf8(self, block: bytes) -> bytes:
        if self.encoding in (None, "utf-8"):
            try:
                block.decode()
            except UnicodeDecodeError:
                if self.encoding or _is_mostly_utf8(_foreign_words(block)):
                    return self._mended(block)
                self.encoding, warnings = guess_encoding(block, self._file.name)
                self.warnings += warnings
            else:
                if not block.isascii():
                    self.encoding = "utf-8"
                return block
        assert self.encoding is not None
        try:
            return block.decode(self.encoding).encode()
        except UnicodeDecodeError as error:
            raise self._undecodable(self.encoding) from error

    def _mended(self, block: bytes) -> bytes:
        """UTF-8 in which someone's editor left Windows characters."""
        self.encoding = "utf-8"
        if not self.warnings:
            self.warnings.append(
                f"{self._file.name}:{self._first_bad_line('utf-8')}: the file is UTF-8 but this "
                f"line is not. Such bytes were read as {_WESTERN}. Save the file in one encoding."
            )
        return _STRAY_BYTE.sub(
            lambda stray: bytes([ord(stray[0]) & 0xFF]).decode(_WESTERN, "replace"),
            block.decode(errors="surrogateescape"),
        ).encode()

    def _undecodable(self, encoding: str) -> DataError:
        return DataError(
            f"{self._file.name}:{self._first_bad_line(encoding)}: this line is not valid "
            f"{encoding} text. Set data.encoding to the file's encoding, or save it as UTF-8."
        )

    def _first_bad_line(self, encoding: str) -> int:
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        feeds = returns = 0
        for block in self._file.unpacked_blocks(2**20):
            try:
                good, bad, _ = decoder.decode(block).partition("\ufffd")
            except UnicodeError:  # UTF-16 without its mark
                break
            feeds += good.count("\n")
            returns += good.count("\r")
            if bad:
                break
        return max(feeds, returns) + 1


def guess_encoding(text: bytes, name: str) -> tuple[str, list[str]]:
    """Of a text that is not ASCII; with a warning unless it is UTF-8 or Western.

    >>> guess_encoding("Zürich,Genève".encode("cp1252"), "towns.csv")
    ('cp1252', [])
    """
    words = _foreign_words(text)
    if _is_mostly_utf8(words):
        return "utf-8", []
    oddities = sum(bool(_NOT_WESTERN.search(word)) for word in words)
    if oddities * _WORDS_PER_ODDITY <= len(words):
        return _WESTERN, []
    from charset_normalizer import from_bytes

    best = from_bytes(b"\n".join(words), cp_isolation=_CODE_PAGES).best()
    page = best.encoding.replace("euc_kr", "cp949") if best else "latin-1"
    example = quoted(max(words[:_EXAMPLE_WORDS], key=len).decode(page, "replace").strip())
    return page, [
        f"{name} is not UTF-8. Its encoding was guessed as {page}, which gives {example}. "
        "Set data.encoding to confirm or correct that."
    ]


def _unmarked_utf16(start: bytes) -> str | None:
    """Separators and digits have a zero in every other byte."""
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    has_many_zeros = max(even, odd) > len(start) / 8
    is_one_sided = min(even, odd) * 10 < max(even, odd)
    if has_many_zeros and is_one_sided:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _foreign_words(block: bytes) -> list[bytes]:
    """The distinct words that are not ASCII."""
    return list(dict.fromkeys(_FOREIGN_WORD.findall(block)))[:_MOST_WORDS]


def _is_mostly_utf8(words: list[bytes]) -> bool:
    """A whole word in a code page is rarely valid UTF-8 by chance."""
    return sum("\ufffd" in word.decode(errors="replace") for word in words) * 2 <= len(words)
