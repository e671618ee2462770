"""Reading back-off n-gram models in the ARPA text format."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from attrs import define, field

from decoder import limits
from decoder.errors import ModelError
from decoder.support.binaries import binary_kind
from decoder.support.text import decode_text, read_unpacked

Words = tuple[str, ...]

_DATA_HEADING = "\\data\\"
_END_HEADING = "\\end\\"
_COUNT = re.compile(r"ngram\s+(?P<order>\d{1,9})\s*=\s*(?P<count>\d{1,18})", re.IGNORECASE)
_FILLED_LINE = re.compile(r"\S.*", re.ASCII)
_BLANKS = " \t\f\v"  # a word may hold any other kind of space
_FIELD = re.compile(r"\S+", re.ASCII)
_IRSTLM_MARKS = ("iARPA", "qARPA")
_QUOTED_CHARACTERS = 40  # of a faulty line, in a message


@define
class Arpa:
    """The entries of a file, as natural logs. Back-off weights that change nothing are left out."""

    order: int
    log_probabilities: dict[Words, float] = field(factory=dict)
    log_backoffs: dict[Words, float] = field(factory=dict)


def read_arpa(path: Path) -> Arpa:
    """The model in a plain or gzipped file, or a `ModelError` that names the faulty line."""
    return _Reader(path, decode_text(_unpacked_bytes(path), path, ModelError)).read()


def _unpacked_bytes(path: Path) -> bytes:
    enough = limits.MAX_ARPA_BYTES + 1  # to see that the limit is passed, without unpacking more
    data = read_unpacked(path, ModelError, at_most=enough)
    if len(data) > limits.MAX_ARPA_BYTES and not binary_kind(data):
        raise ModelError(
            f"{path}: there are more than {limits.MAX_ARPA_BYTES:,} bytes of text. "
            "Prune the model, or restrict it to the words of the grammar."
        )
    return data


def _filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, stripped and with its number."""
    number, position = 1, 0
    for line in _FILLED_LINE.finditer(text):
        number += text.count("\n", position, line.start())
        position = line.start()
        yield number, line.group().rstrip(_BLANKS)


class _Reader:
    """Walks the lines once. `_line` is the next one to be understood, and empty past the last."""

    def __init__(self, path: Path, text: str) -> None:
        self._path = path
        self._lines = _filled_lines(text)
        self._line_number = 1
        self._line = ""
        self._vocabulary: dict[str, str] = {}  # so that all n-grams share one copy of each word
        self._advance()

    def read(self) -> Arpa:
        self._skip_preamble()
        counts = self._read_counts()
        model = Arpa(order=len(counts))
        for order, count in enumerate(counts, start=1):
            self._read_section(model, order, count)
        self._pass_heading(_END_HEADING)
        return model

    def _skip_preamble(self) -> None:
        while self._line and self._line.lower() != _DATA_HEADING:
            if self._line.startswith(_IRSTLM_MARKS):
                raise self._error(
                    f"this is IRSTLM's own {self._line[:5]} format, whose numbers are not those "
                    "of ARPA. Convert it with: compile-lm --text=yes IN OUT"
                )
            self._advance()
        if not self._line:
            raise self._error(
                f"the file ends without a {_DATA_HEADING} line. Give a model in the ARPA format."
            )
        self._advance()

    def _read_counts(self) -> list[int]:
        counts: list[int] = []
        while not counts or self._is_inside_section():
            order = len(counts) + 1
            declared = _COUNT.fullmatch(self._line)
            if declared is None or int(declared["order"]) != order:
                raise self._unexpected(f"the number of {order}-grams, like 'ngram {order}=25'")
            counts.append(int(declared["count"]))
            self._advance()
        return counts

    def _read_section(self, model: Arpa, order: int, count: int) -> None:
        self._pass_heading(f"\\{order}-grams:")
        found = 0
        while self._is_inside_section():
            self._read_entry(model, order)
            found += 1
            self._advance()
        if found != count:
            raise self._error(
                f"the {order}-grams end here after {found} entries, but {count} were declared. "
                f"Restore what is missing, or declare 'ngram {order}={found}'."
            )
        if not self._vocabulary:
            raise self._error("there are no 1-grams. List every word of the model as a 1-gram.")

    def _read_entry(self, model: Arpa, order: int) -> None:
        fields = _FIELD.findall(self._line)
        if len(fields) not in (order + 1, order + 2):
            raise self._unexpected(
                f"a log probability, the words of a {order}-gram and at most a back-off weight"
            )
        log_probability = self._natural_log(fields[0])
        if log_probability > 0:
            raise self._error("the probability is above 1. Write its log to base 10, like -1.25.")
        log_backoff = self._natural_log(fields[-1]) if len(fields) == order + 2 else 0.0
        words = self._known_words(fields[1 : order + 1])
        if words in model.log_probabilities:
            raise self._error(
                f"{_quote(' '.join(words))} is listed twice. Remove one of the two entries."
            )
        model.log_probabilities[words] = log_probability
        if log_backoff != 0 and order < model.order:
            model.log_backoffs[words] = log_backoff

    def _known_words(self, words: list[str]) -> Words:
        if len(words) == 1:
            self._vocabulary[words[0]] = words[0]
        for word in words:
            if word not in self._vocabulary:
                raise self._error(f"{_quote(word)} is not among the 1-grams. Add it there.")
        return tuple(self._vocabulary[word] for word in words)

    def _natural_log(self, log10_text: str) -> float:
        try:
            value = float(log10_text) * math.log(10)
        except ValueError:
            value = math.nan
        if math.isnan(value) or value == math.inf:
            raise self._error(
                f"{_quote(log10_text)} stands where a number belongs. "
                "Write a log to base 10, like -1.25."
            )
        return value

    def _pass_heading(self, heading: str) -> None:
        if self._line.lower() != heading:
            raise self._unexpected(f"the heading {heading}")
        self._advance()

    def _is_inside_section(self) -> bool:
        return bool(self._line) and not self._line.startswith("\\")

    def _advance(self) -> None:
        self._line_number, self._line = next(self._lines, (self._line_number, ""))

    def _unexpected(self, expected: str) -> ModelError:
        if not self._line:
            return self._error(f"the file ends early. Copy it again, or add {expected}.")
        return self._error(f"{_quote(self._line)} does not fit here. Write {expected}.")

    def _error(self, fault: str) -> ModelError:
        return ModelError(f"{self._path}:{self._line_number}: {fault}")


def _quote(text: str) -> str:
    ellipsis = "..." if len(text) > _QUOTED_CHARACTERS else ""
    return f"'{text[:_QUOTED_CHARACTERS]}{ellipsis}'"
