"""What a decoder and a stream ask of a recogniser, whichever way it works."""

from typing import Protocol, runtime_checkable

from attrs import frozen

from decoder.errors import OptionError
from decoder.grammar.rules import Words
from decoder.recognition.result import Result
from decoder.recognition.vocabulary import Vocabulary
from decoder.support.arrays import Floats

SHARED_SECONDS = 0.04  # at each end of a spotted sentence, which may belong to the word beside it


@frozen(kw_only=True)
class Partial:
    """The words so far, which may yet change."""

    words: Words = ()
    end: float = 0.0  # of the last of them, in seconds from the start of the utterance
    is_mid_word: bool = False  # whether another has begun


class Pass(Protocol):
    """The decoding of one utterance. A file is one call of `feed`, and a stream is many."""

    @property
    def interval(self) -> float:
        """How many seconds of new audio to collect before it is worth calling `partial`."""

    @property
    def is_seeking(self) -> bool:
        """Whether it passes over other speech, and has found no sentence in it yet."""

    @property
    def spotted(self) -> Result | None:
        """A sentence that it has found in other speech, and that need not wait for a pause."""

    def feed(self, samples: Floats) -> None:
        """Take more samples, at the model's rate."""

    def partial(self) -> Partial:
        """Search the audio that is new, and give the words so far."""

    def finish(self) -> Result:
        """The result if the utterance ends here. If it goes on after all, feed it more."""

    def close(self) -> None:
        """Return the search that `partial` has used to its pool."""


class Recogniser(Protocol):
    """One way of decoding one vocabulary. It never changes, so threads may share it."""

    @property
    def vocabulary(self) -> Vocabulary: ...

    def open(self, offset: float = 0.0) -> Pass:
        """Begin an utterance, whose first sample is at `offset` seconds."""


class _Engine(Protocol):
    @property
    def recogniser(self) -> Recogniser: ...


@runtime_checkable
class HasRecogniser(Protocol):
    """Stands for `Decoder` in the modules that it imports, which cannot import it in turn."""

    @property
    def engine(self) -> _Engine: ...


def recogniser_of(decoder: HasRecogniser) -> Recogniser:
    """The decoder's current recogniser. `set_words` replaces it, so do not keep it."""
    return decoder.engine.recogniser


def checked_decoder(decoder: HasRecogniser) -> HasRecogniser:
    """Raise an error unless this is a decoder that can listen to audio as it arrives."""
    if not isinstance(decoder, HasRecogniser):
        raise OptionError(
            f"A stream needs a Decoder, not {type(decoder).__name__}. "
            'Make one first, as in Decoder("commands.lark").'
        )
    recogniser_of(decoder).open().close()  # a model that takes no audio says so now
    return decoder
