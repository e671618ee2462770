"""Which language's library an import such as `decoder.de.numbers` names."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from decoder.languages.codes import base_code, is_code
from decoder.languages.en.library import CONVERTERS
from decoder.languages.en.record import ENGLISH
from decoder.languages.library import Converter, GeneratedRule, Library
from decoder.languages.registry import language_named
from decoder.support.resources import data_folder

PREFIX = "decoder"


class LibraryGrammar(NamedTuple):
    """The name of a grammar of the library, which need not exist."""

    code: str | None  # as it is written; English needs none
    name: str

    @property
    def language(self) -> str:
        return self.code or "en"

    @property
    def library(self) -> Library:
        return language_named(self.language).library

    @property
    def package(self) -> str:
        return PREFIX if self.code is None else f"{PREFIX}.{self.code}"

    @property
    def choices(self) -> str:
        """What to say to an author who asks it for a rule that it lacks."""
        if rules := self.library.rules[self.name]:
            return f"Choose from {', '.join(rules)}."
        return "In this language, import a range of numbers, such as from_1_to_100."

    def generator(self, rule: str) -> Callable[[], GeneratedRule] | None:
        return self.library.generator(self.name, rule)


def library_grammar(parts: Iterable[str]) -> LibraryGrammar | None:
    """It is found by the parts of its full name."""
    match list(parts):
        case [prefix, name] if prefix == PREFIX:
            return LibraryGrammar(None, name)
        case [prefix, code, name] if prefix == PREFIX and _is_language(code):
            return LibraryGrammar(code, name)
    return None


def converters_of(path: Path) -> Mapping[str, Converter]:
    """Those of a file of the library, however it was reached. Only English has such files."""
    return CONVERTERS.get(path.stem, {}) if path.parent == data_folder("grammars") else {}


def only_language(grammars: Iterable[LibraryGrammar]) -> str | None:
    """The language that a grammar states by importing these, unless they are of several."""
    codes = sorted({each.language for each in grammars})
    return codes[0] if len({*map(base_code, codes)}) == 1 else None


def _is_language(code: str) -> bool:
    """The name of the English grammar `yes_no` looks like a code too."""
    return is_code(code) and code not in ENGLISH.library.rules
