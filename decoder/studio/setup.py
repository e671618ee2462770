"""What the command line has decided. The page can choose only within this."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import frozen

from decoder.acoustics.coverage import covered_languages
from decoder.acoustics.packaged import PACKAGED_MODELS, neural_name
from decoder.grammar import Grammar
from decoder.grammar.word_list import Entries
from decoder.studio.examples import example_names
from decoder.support.resources import builtin_name


@frozen(kw_only=True)
class Setup:
    grammar: Path | None
    start: str | None
    sentences: Sequence[Path]
    word_lists_for: Callable[[Grammar], Mapping[str, Entries]]
    options: Mapping[str, Any]  # the other keywords of `Decoder`
    typed: Mapping[str, Any]  # all the options for a decoder that were given, as text, by keyword
    folder: Path  # for kept recordings and profiles

    @property
    def own_file(self) -> Path | None:
        """The one grammar that may be written. It need not exist yet."""
        is_own = self.grammar is not None and builtin_name(self.grammar) is None
        return self.grammar if is_own else None

    @property
    def grammars(self) -> list[str]:
        """The names of those that the page may open, beginning with the one that it opens first."""
        given = [] if self.grammar is None else [str(self.grammar)]
        return given if self.own_file else list(dict.fromkeys([*given, *example_names()]))

    @property
    def models(self) -> list[str]:
        given = [] if self.options["model"] is None else [self.options["model"]]
        neural = (neural_name(each.language) for each in covered_languages())
        return list(dict.fromkeys([*PACKAGED_MODELS, *neural, *given]))
