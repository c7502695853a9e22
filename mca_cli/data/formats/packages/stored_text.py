"""The names, labels and strings inside a binary file, from its bytes."""

import codecs
from collections.abc import Callable, Sequence

from mca_cli.data.formats.text.encoding import guess_encoding

_TEXTS_PER_MISFIT = 20  # an encoding is proven if fewer than one text in so many fails in it


class StoredText:
    """Without an encoding, the first texts that are not ASCII decide, as in a text file."""

    def __init__(self, name: str, encoding: str | None, warn: Callable[[str], None]) -> None:
        self.encoding = encoding
        self._name = name
        self._warn = warn
        self._is_proven = False

    def learn_from(self, texts: Sequence[bytes]) -> None:
        if self.encoding is not None:
            return
        if foreign := [text for text in texts if not text.isascii()]:
            self.encoding, warnings = guess_encoding(b"\n".join(foreign), self._name)
            for warning in warnings:
                self._warn(warning)

    def prove_by(self, texts: Sequence[bytes]) -> None:
        """If the encoding fits nearly all of these, a text that it does not fit is damaged."""
        self.learn_from(texts)
        foreign = [text for text in texts if not text.isascii()]
        misfits = sum("\ufffd" in self._whole_characters(text, "replace") for text in foreign)
        self._is_proven = misfits * _TEXTS_PER_MISFIT < len(foreign)

    def decode(self, text: bytes) -> str:
        if text.isascii():
            return text.decode()
        self.learn_from([text])
        try:
            return self._whole_characters(text, "strict")
        except UnicodeError:
            if not self._is_proven:
                raise
        self._warn(
            f"{self._name} has a few texts that are not {self.encoding} like the rest. "
            "What could not be read stands as \ufffd."
        )
        return self._whole_characters(text, "replace")

    def decode_all(self, texts: Sequence[bytes]) -> list[str]:
        self.learn_from(texts)
        return list(map(self.decode, texts))

    def _whole_characters(self, text: bytes, errors: str) -> str:
        """A text that was cut to its room may end within a character, which is dropped."""
        return codecs.getincrementaldecoder(self.encoding or "utf-8")(errors).decode(text)


def known_encoding(name: str | None) -> str | None:
    """Python's name for it. ASCII is what programs declare when they do not know."""
    if name == "BIG-5":
        name = "cp950"
    try:
        found = codecs.lookup(name or "").name
        b"\0\0\0\0".decode(found, "replace")  # fails for a codec that gives no text, such as hex
    except (LookupError, ValueError):
        return None
    return None if found == "ascii" else found
