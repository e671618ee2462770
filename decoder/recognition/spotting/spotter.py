"""The recogniser for `spot=True`.

A `Watch` proposes candidates. The model hears the audio around each once more, with hindsight, and
the frames of the sentence alone then go through the ordinary search and verification.

That shows only that the words were said, and not that the speaker stopped after them. So a sentence
that is found is heard once more as ordinary speech, from its first word up to the next pause.
"""

from collections.abc import Iterator

import numpy as np
from attrs import evolve, frozen

from decoder.acoustics.interface import Acoustics
from decoder.audio.speech import audible_frames
from decoder.grammar.rules import WILDCARD
from decoder.networks.silero import speech_probability
from decoder.recognition.beam import spotting_beam
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.recogniser import Partial
from decoder.recognition.result import Result, Status, grammar_words
from decoder.recognition.spotting.scan import Scan
from decoder.recognition.spotting.watch import LEAST_SCORE, OVERLAP_SECONDS, Candidate, Watch
from decoder.search.stats import Stats, combined
from decoder.support.arrays import Floats

_SECONDS_BEFORE = 0.5  # of context for a close look
_SECONDS_AFTER = 0.3
_OPEN_WAIT_SECONDS = 0.6  # in a file
_PADDING_SECONDS = 0.1  # after a file, since a model cannot follow up to its very last frame
SHARED_SECONDS = 0.04  # at each end of a sentence, which may belong to the word beside it
_LOOSE_END_SECONDS = 2.0  # after a sentence; if more sound follows it, that is other speech


@frozen(eq=False, kw_only=True)
class Excerpt:
    """The audio around a sentence. Its acoustics have only the frames of that sentence."""

    acoustics: Acoustics
    samples: Floats
    offset: float  # seconds at which the samples begin


class Spotter:
    def __init__(self, recogniser: ConnectedRecogniser) -> None:
        self.vocabulary = recogniser.vocabulary
        self.recogniser = recogniser
        self._model = self.vocabulary.model
        self._pool = recogniser.searcher.spotting_pool()
        self._beam = spotting_beam(self._model.tuning, len(self.vocabulary.words))

    def open(self, offset: float = 0.0) -> "SpottingPass":
        self._model.hear()  # a model that takes no audio says so now
        return SpottingPass(self, offset)

    def watch(self, open_wait: float) -> Watch:
        return Watch(self._model, Scan(self._pool, self._beam), open_wait)

    def recognise(self, acoustics: Acoustics, samples: Floats, offset: float) -> Result:
        """The best sentence anywhere in these frames."""
        return self.judge(self._best_part(acoustics, samples, offset))

    def judge(self, excerpt: Excerpt | None) -> Result:
        if excerpt is None:
            return Result(status=Status.REJECTED, confidence=0.0)
        return self.recogniser.recognise(excerpt.acoustics, excerpt.samples, excerpt.offset)

    def must_reach_a_pause(self, found: Result) -> bool:
        """Nothing else can show where a last wildcard ends."""
        is_command = self.recogniser.searcher.options.spot == "start"
        return is_command or grammar_words(found)[-1] == WILDCARD

    def finished(self, found: Result, samples: Floats, offset: float) -> Result:
        """What becomes of a found sentence, when the speaker pauses at the end of the samples."""
        rate, words = self._model.sample_rate, found.words
        must_reach_it = self.must_reach_a_pause(found)
        if not must_reach_it and offset + len(samples) / rate > words[-1].end + _LOOSE_END_SECONDS:
            return found
        first = max(round((words[0].start - SHARED_SECONDS - offset) * rate), 0)
        ordinary = self.recogniser.open(offset + first / rate)
        ordinary.feed(samples[first:])
        whole = ordinary.finish()
        result = whole if whole or must_reach_it else found
        return evolve(result, stats=combined(found.stats, whole.stats))

    def look_closely(self, watch: Watch, candidate: Candidate, offset: float) -> Excerpt | None:
        """None if, with hindsight, no sentence is there. The watch began at `offset` seconds."""
        rate = self._model.sample_rate
        first = max(round((candidate.start - _SECONDS_BEFORE) * rate), 0)
        samples = watch.acoustic_stream.samples[
            first : round((candidate.end + _SECONDS_AFTER) * rate)
        ]
        acoustic_stream = self._model.hear()
        acoustic_stream.feed(samples)
        return self._best_part(acoustic_stream.finish(), samples, offset + first / rate)

    def _best_part(self, acoustics: Acoustics, samples: Floats, offset: float) -> Excerpt | None:
        scan = Scan(self._pool, self._beam)
        ending = scan.advance(acoustics)
        scan.close()
        if ending is None or ending.score < LEAST_SCORE * self._model.tuning.score_scale:
            return None
        features = acoustics.features.between(max(ending.first, 0), ending.after)
        return Excerpt(
            acoustics=evolve(acoustics, features=features), samples=samples, offset=offset
        )


class SpottingPass:
    """Of a file. It goes through the audio as a stream would, and keeps the best sentence."""

    interval = 0.0

    def __init__(self, spotter: Spotter, offset: float) -> None:
        self._spotter = spotter
        self._offset = offset
        self._rate = spotter.vocabulary.model.sample_rate
        self._samples: Floats = np.empty(0, np.float32)
        self._work = Stats()

    def feed(self, samples: Floats) -> None:
        self._samples = np.concatenate([self._samples, samples])

    def partial(self) -> Partial:
        return Partial()

    def finish(self) -> Result:
        results = [self._spotter.judge(each) for each in self.excerpts()]
        best = self._best_of([each for each in results if each.tree is not None])
        if best is None:
            is_speech = speech_probability(self._samples, self._rate) > 0.5
            best = self._spotter.judge(None) if is_speech else Result(status=Status.SILENCE)
        stats = combined(self._work, best.stats)
        return evolve(best, stats=stats, duration=len(self._samples) / self._rate)

    def excerpts(self) -> Iterator[Excerpt]:
        """All that is worth judging."""
        samples, first = np.pad(self._samples, (0, round(_PADDING_SECONDS * self._rate))), 0
        while True:
            watch = self._spotter.watch(_OPEN_WAIT_SECONDS)
            offset = self._offset + first / self._rate
            for candidate in self._candidates(watch, samples[first:]):
                if excerpt := self._spotter.look_closely(watch, candidate, offset):
                    yield excerpt
            self._work = combined(self._work, watch.scan.stats())
            watch.scan.close()
            first += len(watch.acoustic_stream.samples)
            if first == len(samples):
                return
            first -= round(OVERLAP_SECONDS * self._rate)

    def close(self) -> None:
        """It keeps nothing borrowed."""

    def _best_of(self, sentences: list[Result]) -> Result | None:
        """The surest that is still accepted once it is finished, or else the surest of all."""
        ranked = sorted(sentences, key=lambda each: each.confidence or 0.0, reverse=True)
        finished = (self._finished(each) if each else each for each in ranked)
        surest = next(finished, None)
        return surest or next(filter(None, finished), surest)

    def _finished(self, found: Result) -> Result:
        """A pause is where the audible frames break off, or else the end of the recording."""
        hop = round(self._rate / self._spotter.vocabulary.model.frame_rate)
        ends = (audible_frames(self._samples, self._rate, hop) + 1) * hop
        pauses = ends[:-1][np.diff(ends) > hop]
        later = pauses[pauses > (found.words[-1].end - self._offset) * self._rate]
        end = min(later, default=len(self._samples))
        return self._spotter.finished(found, self._samples[:end], self._offset)

    def _candidates(self, watch: Watch, samples: Floats) -> Iterator[Candidate]:
        step = round(watch.acoustic_stream.interval * self._rate)
        for start in range(0, len(samples), step):
            yield from watch.advance(samples[start : start + step], start + step >= len(samples))
            if watch.is_old:
                yield from watch.advance(samples[:0], is_last=True)
                return
