"""Recordings with their words, and what a family of models must offer to learn from them."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from attrs import frozen

from decoder.acoustics.adaptation.profile import Profile
from decoder.evaluation.wording import normalise
from decoder.languages.registry import for_text
from decoder.recognition.result import Result
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.alignment import Alignment, Pronunciations, SentenceAligner
from decoder.support.arrays import Floats

_TOO_SHORT = "it is too short for its text."


class MismatchError(Exception):
    """A recording teaches nothing, for the reason given."""


@frozen(eq=False, kw_only=True)
class Take:
    """A recording whose words can all be pronounced."""

    name: str  # for messages
    speaker: str | None
    text: str
    pronunciations: Sequence[Pronunciations]  # for each word
    samples: Floats


@frozen(eq=False, kw_only=True)
class AlignedTake:
    """A take as one family of models has studied it. Each family adds what it needs."""

    take: Take


AnyTake = TypeVar("AnyTake", bound=AlignedTake)
AnyProfile = TypeVar("AnyProfile", bound=Profile)


class Adapter(Protocol[AnyTake, AnyProfile]):
    """Makes profiles for the model of one decoder, and tries them with that decoder."""

    @property
    def learners(self) -> Sequence[Callable[[Sequence[AnyTake]], AnyProfile]]:
        """The ways to learn a profile, from the most cautious to the boldest."""

    def align(self, take: Take) -> AnyTake:
        """Raises a `MismatchError` if the take cannot hold its text."""

    def mismatched(self, takes: Sequence[AnyTake]) -> list[AnyTake]:
        """Those that do not sound like their texts."""

    def folds(self, takes: Sequence[AnyTake]) -> list[list[AnyTake]]:
        """The parts that are held out in turn."""

    def decode(self, takes: Sequence[AnyTake], profile: AnyProfile | None) -> list[Result]: ...


def take_of(
    name: str, speaker: str | None, text: str, samples: Floats, vocabulary: Vocabulary
) -> Take:
    words = _words_of(text, vocabulary)
    if not words:
        raise MismatchError("it has no text.")
    pronunciations = [vocabulary.pronounce(word) for word in words]
    if unknown := [word for word, found in zip(words, pronunciations, strict=True) if not found]:
        raise MismatchError(f'"{unknown[0]}" has no pronunciation. Give it one with --lexicon.')
    return Take(
        name=name,
        speaker=speaker,
        text=" ".join(words),
        pronunciations=pronunciations,
        samples=samples,
    )


def check_length(take: Take, frames: int) -> None:
    """This spares an aligner the network of a huge text."""
    if frames < sum(len(each[0]) for each in take.pronunciations):
        raise MismatchError(_TOO_SHORT)


def aligned(aligner: SentenceAligner, scores: Floats) -> Alignment:
    alignment = aligner.align(scores)
    if alignment is None:
        raise MismatchError(_TOO_SHORT)
    return alignment


def _words_of(text: str, vocabulary: Vocabulary) -> Sequence[str]:
    """They are spelt as in the grammar, if it has the sentence, since it may say how they sound."""
    plain = normalise(text, for_text(vocabulary.language))
    parse = vocabulary.grammar.parse(text) or vocabulary.grammar.parse(plain)
    if parse is None:
        return plain.split()
    return parse.words
