"""Pass over the compiled functions in an R workspace, on which rdata's parser loses its way.

A fitted model holds such functions. The layout is that of `ReadBC1` in R's serialize.c. Nothing of
the code is kept.
"""

from typing import Any

from rdata.parser import RData
from rdata.parser._xdr import ParserXDR

_BYTECODE = 21
_CALLS = (2, 6)  # a pairlist, and a call
_CALLS_WITH_ATTRIBUTES = (239, 240)
_REPEAT = 243  # stands for a call that was defined before
_DEFINITION = 244
_WITHOUT_CONTENT = (250, 252)  # the base namespace and an unbound value, which rdata does not know
_NULL = 254
_XDR = b"X\n"


def parse_without_code(content: bytes) -> RData:
    """Of the usual, binary form. `content` starts with the header of the file."""
    start = content.index(_XDR, 0, 8) + len(_XDR)
    parser = _Parser(memoryview(content)[start:], expand_altrep=False, altrep_constructor_dict={})
    return parser.parse_all()


class _Parser(ParserXDR):  # type: ignore[misc]
    _at_start_of_object = False

    def parse_R_object(self, *arguments: Any, **options: Any) -> Any:
        self._at_start_of_object = True
        return super().parse_R_object(*arguments, **options)

    def parse_int(self) -> Any:
        number = super().parse_int()
        is_kind = self._at_start_of_object
        self._at_start_of_object = False
        return _NULL if is_kind and number in _WITHOUT_CONTENT else number

    def _parse_bytecode(self, references: Any, repeats: Any = None) -> tuple[Any, list[Any]]:
        self.parse_int()  # how many calls are repeated
        return self._code(references), []

    def _code(self, references: Any) -> Any:
        code = self.parse_R_object(references)
        for _ in range(self.parse_int()):  # its constants
            kind = self.parse_int()
            if kind == _BYTECODE:
                self._code(references)
            else:
                self._skip_call(kind, references)
        return code

    def _skip_call(self, kind: int, references: Any) -> None:
        """A call is a chain of cells, each with a tag, a value and the rest."""
        while kind in (*_CALLS, *_CALLS_WITH_ATTRIBUTES, _DEFINITION):
            if kind == _DEFINITION:
                self.parse_int()
                kind = self.parse_int()
            if kind in _CALLS_WITH_ATTRIBUTES:
                self.parse_R_object(references)
            self.parse_R_object(references)
            self._skip_call(self.parse_int(), references)
            kind = self.parse_int()
        if kind == _REPEAT:
            self.parse_int()
        else:
            self.parse_R_object(references)
