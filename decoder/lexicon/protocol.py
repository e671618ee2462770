"""All that the lexicon knows about a model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Protocol

from attrs import frozen

if TYPE_CHECKING:  # it needs NumPy, for which --help must not wait
    from decoder.lexicon.dictionary import Dictionary

Pronunciation = tuple[int, ...]  # phones, as indices into `Phones.phones`
Pronounce = Callable[[str], Sequence[Pronunciation]]  # gives all the ways to say a word


class Phones(Protocol):
    @property
    def phones(self) -> tuple[str, ...]: ...

    @property
    def silence(self) -> int: ...

    @property
    def noises(self) -> tuple[int, ...]: ...


@frozen
class Advice:
    """What to do about words that a model cannot say, where its family knows best."""

    text: str
    dictionary_helps: bool  # whether lines in a dictionary are another way out


class Speller(Protocol):
    """A model's phones, and the words that it knows in them."""

    @property
    def name(self) -> str:
        """What to call the model in messages."""

    @property
    def language(self) -> str | None:
        """The code of its language, such as `de` or `pt-BR`, if it states one."""

    @property
    def units(self) -> Phones: ...

    @property
    def dictionary(self) -> Dictionary | None:
        """What to learn from, to guess the words that `pronounce` does not know."""

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        """The ways to say a word by the model's own dictionary; none if it is not there."""

    def advise(self, unknown: Sequence[str]) -> Advice | None:
        """None if the usual advice holds, which is to add the words to a dictionary."""
