"""Reading a command token by token."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import TypeVar

from mca_cli.errors import McaError, quoted, suggestion
from mca_cli.expressions.tokens import Command, Token

T = TypeVar("T")
_LARGEST_INTEGER = 2**31 - 1
_CURLY_QUOTES = "\u2018\u2019\u201a\u201c\u201d\u201e"


class Cursor:
    """Stands after the command's name at first. Methods that read raise on anything else."""

    def __init__(self, command: Command, vectors: Collection[str] = ()) -> None:
        self.command = command
        self.vectors = vectors  # the names that VECTOR has declared, in capitals
        self.doubts: list[tuple[Token, str]] = []  # what is legal, but hardly meant
        self._index = command.name_length
        last = command.tokens[-1]
        length = len(last.text) + 2 * (last.kind in ("string", "column"))
        self._end = Token("end", "", last.line, last.column + length)

    def peek(self, ahead: int = 0) -> Token:
        tokens = self.command.tokens
        index = self._index + ahead
        return tokens[index] if index < len(tokens) else self._end

    def take(self) -> Token:
        token = self.peek()
        self._index += 1
        return token

    @property
    def at_end(self) -> bool:
        return self.peek().kind == "end"

    @property
    def in_subcommand(self) -> bool:
        return not self.at_end and not self.at("/")

    @property
    def at_number(self) -> bool:
        return self.peek(int(self.peek().key in ("-", "+"))).kind == "number"

    def at(self, *keywords: str) -> bool:
        return any(map(self.peek().abbreviates, keywords))

    def accept(self, *keywords: str) -> bool:
        found = self.at(*keywords)
        self._index += found
        return found

    def expect(self, keyword: str) -> None:
        if not self.accept(keyword):
            raise self.expected(quoted(keyword))

    def expected(self, what: str) -> McaError:
        token = self.peek()
        if token.kind == "macro":
            return token.undefined()
        if token.kind == "unclosed":
            return token.error("this string is not closed on its line. Add the closing quote.")
        if token.kind == "word" and token.text[0] in _CURLY_QUOTES:
            return token.error("this is a word processor's curly quote. Type ' in its place.")
        found = "the command ends" if self.at_end else f"found {quoted(token.text)}"
        if token.column == 0 and token.kind == "word":
            found += ". Does the line above lack its final period?"
        return token.error(f"expected {what}, but {found}{'' if found.endswith('?') else '.'}")

    def finish(self) -> None:
        if not self.at_end:
            raise self.expected(f"the end of {self.command.name}")

    def skip_subcommand(self) -> None:
        while self.in_subcommand:
            self.take()

    def rest(self) -> Sequence[Token]:
        return self.command.tokens[self._index :]

    def skip_rest(self) -> None:
        self._index = len(self.command.tokens)

    def keyword(self, choices: Collection[str]) -> str:
        """The choice that the next word spells or abbreviates."""
        token = self.peek()
        if token.kind != "word":
            raise self.expected(" or ".join(choices) if len(choices) < 4 else "a keyword")
        found = [token.key] if token.key in choices else list(filter(token.abbreviates, choices))
        if not found:
            hint = suggestion(token.text, choices)
            raise token.error(f"{self.command.name} has no {quoted(token.text)} here. {hint}")
        if len(found) > 1:
            raise token.error(f"{quoted(token.text)} may be {' or '.join(found)}. Write it out.")
        self.take()
        return found[0]

    def keywords(self, choices: Collection[str]) -> Iterator[tuple[str, Token]]:
        """Each keyword up to the end of the subcommand. The caller reads its arguments."""
        while self.in_subcommand:
            token = self.peek()
            yield self.keyword(choices), token
            self.accept(",")

    def subcommands(self, choices: Collection[str]) -> Iterator[tuple[str, Token]]:
        """Each subcommand's name. The caller reads what follows its equals sign."""
        while not self.at_end:
            if not self.accept("/"):
                token = self.peek()
                name = self.keyword(choices)
                self.accept("=")
                yield name, token
                if self.peek().kind != "word" and self.in_subcommand:
                    raise self.expected(f"the end of {name}")

    def until(self, closing: str) -> Iterator[Token]:
        """The first token of each item before `closing`. Commas between items are optional."""
        while not self.accept(closing):
            if self.at_end:
                raise self.expected(quoted(closing))
            yield self.peek()
            self.accept(",")

    def parenthesized(self, read: Callable[["Cursor"], T]) -> T:
        self.expect("(")
        result = read(self)
        self.expect(")")
        return result

    def name(self) -> Token:
        if not self.peek().is_name:
            raise self.expected("a name")
        return self.take()

    def string(self) -> str:
        """A quoted string, or several joined by plus signs."""
        if self.peek().kind != "string":
            raise self.expected("a string in quotes")
        text = self.take().text
        while self.at("+") and self.peek(1).kind == "string":
            self.take()
            text += self.take().text
        return text

    def file(self) -> Token:
        """A file's name in quotes, or the name of a file handle or a dataset."""
        token = self.peek()
        if token.is_name and self.peek(1).key == "+":
            raise token.undefined()
        if token.is_name:
            return self.take()
        text = self.string().strip()
        if not text or not text.replace("\\", "").isprintable():
            raise token.error(f"{quoted(text)} cannot be the name of a file.")
        return token._replace(text=text)

    def number(self) -> float:
        if not self.at_number:
            raise self.expected("a number")
        sign = self.take().text if self.peek().kind == "sign" else ""
        token = self.take()
        if not math.isfinite(number := float(sign + token.text)):
            raise token.error(f"{quoted(token.text)} is too large a number.")
        return number

    def integer(self, least: int = 1, most: int = _LARGEST_INTEGER) -> int:
        token = self.peek()
        number = self.number()
        if number % 1 or not least <= number <= most:
            limits = f"from {least:,}"
            limits += f" to {most:,}" if most < _LARGEST_INTEGER or number > most else " up"
            raise token.error(f"expected a whole number {limits}, but found {number:g}.")
        return int(number)

    def positive(self) -> float:
        token = self.peek()
        number = self.number()
        if number <= 0:
            raise token.error(f"expected a number above 0, but found {number:g}.")
        return number

    def value(self) -> float | str:
        """A number, or a string without the blanks that pad it."""
        if self.peek().kind == "string":
            return self.string().rstrip()
        if not self.at_number:
            raise self.expected("a number or a string in quotes")
        return self.number()
