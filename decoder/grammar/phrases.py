"""Listing the phrases that a terminal or a pattern matches."""

import re
from collections.abc import Iterable, Sequence
from re import _parser as regex_parser  # type: ignore[attr-defined, unused-ignore]
from typing import Any

from decoder.grammar.hints import NUMBERS_HINT
from decoder.grammar.notation import (
    Choice,
    Expression,
    Maybe,
    NotationError,
    Pattern,
    Repeat,
    Series,
    Text,
)
from decoder.grammar.rules import Words
from decoder.limits import MAX_PHRASES, MAX_REPEAT_COUNT, MAX_WHOLE_NUMERALS

_ENDLESS = (
    "matches endlessly many texts, and a recogniser needs a list of words. List them, as in "
    'DIGIT: "one" | "two", and repeat them in a rule, as in number: DIGIT+'
)
_TOO_MANY = (
    f"matches more than {MAX_PHRASES:,} phrases. Make it a rule, by giving it a "
    "lower-case name: rules are never spelt out."
)
_UNLISTABLE = 'has a part whose matches cannot be listed. Write the words out: "one" | "two".'
_CHARACTER_CLASSES = {"CATEGORY_DIGIT": "0123456789", "CATEGORY_SPACE": " "}


class _TooManyError(NotationError):
    pass


def as_long_code(pattern: Pattern) -> Expression | None:
    """A pattern with too many matches to list, as a rule that says one character after another."""
    try:
        nodes = regex_parser.parse(pattern.regex)
        _regex_texts(nodes)
    except _TooManyError:
        return _spelt(nodes)
    except (re.error, NotationError):
        pass  # reported when the pattern is listed
    return None


def _spelt(nodes: Iterable[tuple[Any, Any]]) -> Series:
    return Series(tuple(_spelt_node(str(kind), content) for kind, content in nodes))


def _spelt_node(kind: str, content: Any) -> Expression:
    match kind:
        case "BRANCH":
            return Choice(tuple(map(_spelt, content[1])))
        case "SUBPATTERN":
            return _spelt(content[-1])
        case "MAX_REPEAT" | "MIN_REPEAT" if content[1] != regex_parser.MAXREPEAT:
            return Repeat(_spelt(content[2]), content[0], content[1])
    characters = _regex_node_texts(kind, content)
    said = [each if each.isalnum() else "" for each in characters]  # a hyphen is silent
    return Choice(tuple(Series((Text(each, kept=True),)) for each in dict.fromkeys(said)))


def list_phrases(expression: Expression, subject: str) -> list[Words]:
    """The distinct phrases of an expression, which errors call `subject`."""
    try:
        texts = _texts(expression)
    except NotationError as error:
        raise NotationError(f"{subject} {error}", error.written) from None
    return list(dict.fromkeys(tuple(text.split()) for text in texts))


def _texts(expression: Expression) -> list[str]:
    """The matches, with spaces around each string and pattern because each is whole words."""
    match expression:
        case Text(text):
            return [f" {text} "]
        case Pattern():
            return [f" {text} " for text in _pattern_texts(expression)]
        case Series(items, alias=None, weight=None):
            return _concatenate(map(_texts, items))
        case Choice(alternatives):
            return _unite(map(_texts, alternatives))
        case Maybe(item):
            return _repeat(_texts(item), 0, 1)
        case Repeat(item, least, most):
            return _repeat(_texts(item), least, most)
    raise NotationError(
        "holds an alias, a weight or a template. Make it a rule, with a lower-case name."
    )


def _pattern_texts(pattern: Pattern) -> list[str]:
    try:
        texts = _regex_texts(regex_parser.parse(pattern.regex))
    except re.error as error:
        message = f"is not a valid regular expression: {error.msg}."
        raise NotationError(message, pattern.written) from None
    except NotationError as error:
        raise NotationError(str(error), pattern.written) from None
    if len(texts) > MAX_WHOLE_NUMERALS:  # these are codes, which are said digit by digit
        return [" ".join(text) if text.isdecimal() else text for text in texts]
    return texts


def _regex_texts(nodes: Iterable[tuple[Any, Any]]) -> list[str]:
    return _concatenate(_regex_node_texts(str(kind), content) for kind, content in nodes)


def _regex_node_texts(kind: str, content: Any) -> list[str]:
    match kind:
        case "LITERAL":
            return [chr(content)]
        case "RANGE":
            return [chr(code) for code in range(content[0], content[1] + 1)]
        case "CATEGORY" if str(content) in _CHARACTER_CLASSES:
            return list(_CHARACTER_CLASSES[str(content)])
        case "IN":
            return _unite(_regex_texts([member]) for member in content)
        case "BRANCH":
            return _unite(map(_regex_texts, content[1]))
        case "SUBPATTERN":
            return _regex_texts(content[-1])
        case "AT":  # an anchor such as \b
            return [""]
        case "MAX_REPEAT" | "MIN_REPEAT":
            least, most, item = content
            if most != regex_parser.MAXREPEAT:
                return _repeat(_regex_texts(item), least, most)
            try:
                texts = _regex_texts(item)
            except NotationError:
                raise NotationError(_ENDLESS) from None
            return _repeat(texts, least, None)
    raise NotationError(_UNLISTABLE)


def _concatenate(factors: Iterable[Sequence[str]]) -> list[str]:
    all_factors = list(factors)
    size = 1
    for factor in all_factors:
        size *= len(factor)
        _check_size(size)
    texts = [""]
    for factor in all_factors:
        texts = [text + ending for text in texts for ending in factor]
    return texts


def _unite(groups: Iterable[Sequence[str]]) -> list[str]:
    texts: dict[str, None] = {}
    for group in groups:
        texts.update(dict.fromkeys(group))
        _check_size(len(texts))
    return list(texts)


def _repeat(texts: Sequence[str], least: int, most: int | None) -> list[str]:
    if not any(text.strip() for text in texts):
        return [" "] if least else ["", " "]  # any amount of white space is one gap
    if most is None:
        raise _endless(texts)
    if most > MAX_REPEAT_COUNT:
        raise NotationError(
            f"repeats more than {MAX_REPEAT_COUNT:,} times. "
            "Use + in a rule to allow any number of repeats."
        )
    _check_size(len(texts) ** most)
    return _unite(_concatenate([texts] * count) for count in range(least, most + 1))


def _endless(repeated: Sequence[str]) -> NotationError:
    if "0" in map(str.strip, repeated) and not any(map(str.isalpha, "".join(repeated))):
        return NotationError(f"matches endlessly many numerals. {NUMBERS_HINT}")
    return NotationError(_ENDLESS)


def _check_size(size: int) -> None:
    if size > MAX_PHRASES:
        raise _TooManyError(_TOO_MANY)
