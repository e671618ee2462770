"""The recogniser for `spot`.

A scan proposes candidates. The model hears the audio around each once more, with hindsight, and
the frames of the sentence alone then go through the ordinary search and verification.

That shows only that the words were said, and not that the speaker stopped after them. Where that
matters, an ordinary pass hears the audio from the first word on.
"""

from collections.abc import Callable

from attrs import evolve, frozen

from decoder.acoustics.interface import Acoustics
from decoder.acoustics.streams import analyse
from decoder.grammar.rules import WILDCARD
from decoder.recognition.beam import spotting_beam
from decoder.recognition.connected import ConnectedPass, ConnectedRecogniser
from decoder.recognition.pool import SearchPool
from decoder.recognition.recogniser import SHARED_SECONDS, Partial
from decoder.recognition.result import Result, Status, grammar_words
from decoder.recognition.spotting.candidates import Candidates, is_worth_a_look
from decoder.recognition.spotting.scan import Ending, Scan
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.stats import combined
from decoder.support.arrays import Floats

_SECONDS_BEFORE, _SECONDS_AFTER = 0.5, 0.3  # of context for a close look
_SETTLING_SECONDS = 0.12  # after which no better end of the same word will come
_DECIDING_INTERVAL = 0.2  # seconds

NOTHING_SPOTTED = Result(status=Status.REJECTED, confidence=0.0)


@frozen(eq=False, kw_only=True)
class Excerpt:
    """The audio around a sentence. Its acoustics have only the frames of that sentence."""

    acoustics: Acoustics
    samples: Floats
    offset: float  # seconds at which the samples begin


@frozen(eq=False)
class Spotter:
    ordinary: ConnectedRecogniser
    pool: SearchPool
    judge: Callable[[Excerpt], Result]

    @property
    def vocabulary(self) -> Vocabulary:
        return self.ordinary.vocabulary

    def open(self, offset: float = 0.0) -> "SpottingPass":
        return SpottingPass(self, offset)

    def scan(self) -> Scan:
        return Scan(
            self.pool, spotting_beam(self.vocabulary.model.tuning, len(self.vocabulary.words))
        )

    def recognise(self, acoustics: Acoustics, samples: Floats, offset: float) -> Result:
        """The best sentence anywhere in these frames."""
        scan = self.scan()
        ending = scan.advance(acoustics)
        scan.close()
        if ending is None or not is_worth_a_look(ending, self.vocabulary.model.tuning.score_scale):
            return NOTHING_SPOTTED
        own = evolve(
            acoustics, features=acoustics.features.between(max(ending.first, 0), ending.after)
        )
        return self.judge(Excerpt(acoustics=own, samples=samples, offset=offset))


def spotter_of(ordinary: ConnectedRecogniser) -> Spotter:
    def judge(excerpt: Excerpt) -> Result:
        return ordinary.recognise(excerpt.acoustics, excerpt.samples, excerpt.offset)

    return Spotter(ordinary, ordinary.searcher.spotting_pool(), judge)


class SpottingPass:
    """Times are in seconds, counted from the first sample that it was fed."""

    def __init__(self, spotter: Spotter, offset: float) -> None:
        self.spotted: Result | None = None
        self._spotter = spotter
        self._offset = offset
        self._model = spotter.vocabulary.model
        self._acoustic_stream = self._model.open_stream()
        self._scan = spotter.scan()
        self._candidates = Candidates(self._model.tuning.score_scale)
        self._command: ConnectedPass | None = None  # It hears a sentence that must reach a pause.

    @property
    def is_seeking(self) -> bool:
        return self.spotted is None and self._command is None

    @property
    def interval(self) -> float:
        usual = self._acoustic_stream.interval
        return min(usual, _DECIDING_INTERVAL) if self._candidates.pending else usual

    def feed(self, samples: Floats) -> None:
        (self._command or self._acoustic_stream).feed(samples)

    def partial(self) -> Partial:
        if self._command is None:
            self._look_at(self._advance())
        if self._command is not None:
            partial = self._command.partial()
            return evolve(partial, end=partial.end + self._command.offset - self._offset)
        if (leader := self._scan.leader()) is None:
            return Partial()
        end = self._end_of(leader.after)
        return Partial(words=leader.words, end=end, is_mid_word=leader.is_mid_word)

    def finish(self) -> Result:
        """A sentence that stands alone before a pause gets the same words as without spotting."""
        if self.is_seeking:
            self._look_at(self._advance() + self._candidates.release())
        if self._command is not None:
            return self._with_own_work(self._command.finish())
        if self.spotted is None:
            return self._with_own_work(Result(status=Status.SILENCE, duration=self._now))
        whole = self._from_first_word(self.spotted).finish()
        stats = combined(self.spotted.stats, whole.stats)
        return evolve(whole or self.spotted, stats=stats, duration=self._now)

    def close(self) -> None:
        self._scan.close()
        if self._command is not None:
            self._command.close()

    @property
    def _now(self) -> float:
        return len(self._acoustic_stream.samples) / self._model.sample_rate

    def _advance(self) -> list[Ending]:
        """Scan the new audio, and give the sentences that can now be judged."""
        ending, candidates = self._scan.advance(self._acoustic_stream.advance()), self._candidates
        released = candidates.offer(ending) if ending else []
        pending = candidates.pending
        is_settled = pending and self._now - self._end_of(pending.after) >= _SETTLING_SECONDS
        if is_settled and not candidates.may_go_on(self._scan.leader()):
            released += candidates.release()
        return released

    def _look_at(self, endings: list[Ending]) -> None:
        found = next(filter(None, map(self._look_closely, endings)), None)
        if found is None:
            return
        # Nothing but a pause can show where a last wildcard ends.
        is_command = self._spotter.ordinary.searcher.options.spot == "start"
        if is_command or grammar_words(found)[-1] == WILDCARD:
            self.spotted, self._command = None, self._from_first_word(found)
            self._candidates.release()
        else:
            self.spotted = self._with_own_work(evolve(found, duration=self._now))

    def _look_closely(self, ending: Ending) -> Result:
        rate = self._model.sample_rate
        start = self._scan.frames[max(ending.first, 0)] / self._model.frame_rate
        first = max(round((start - _SECONDS_BEFORE) * rate), 0)
        end = round((self._end_of(ending.after) + _SECONDS_AFTER) * rate)
        samples = self._acoustic_stream.samples[first:end]
        acoustics = analyse(self._model, samples)
        return self._spotter.recognise(acoustics, samples, self._offset + first / rate)

    def _from_first_word(self, found: Result) -> ConnectedPass:
        rate = self._model.sample_rate
        first = max(round((found.words[0].start - SHARED_SECONDS - self._offset) * rate), 0)
        ordinary = self._spotter.ordinary.open(self._offset + first / rate)
        ordinary.feed(self._acoustic_stream.samples[first:])
        return ordinary

    def _with_own_work(self, result: Result) -> Result:
        return evolve(result, stats=combined(result.stats, self._scan.stats()))

    def _end_of(self, after: int) -> float:
        return (self._scan.frames[after - 1] + 1) / self._model.frame_rate
