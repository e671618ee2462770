"""One recording, decoded again with all that the search saw kept for a closer look."""

import functools
from typing import NamedTuple

import numpy as np
from attrs import frozen

from decoder.acoustics.interface import Acoustics
from decoder.errors import OptionError
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.engine import Engine
from decoder.recognition.searcher import Searcher, SearchResult, Trace
from decoder.recognition.spotting.spotter import Excerpt, Spotter
from decoder.recognition.verification.timeline import Timeline
from decoder.search.alignment import Alignment, FreeAligner, SentenceAligner
from decoder.search.paths import Path, Segment
from decoder.support.arrays import Floats

_PHONE_COST = 1.5  # score scales; with none, a free loop flickers between phones


class Timed(NamedTuple):
    text: str
    start: float  # seconds
    end: float


@frozen(eq=False, slots=False, kw_only=True)
class Replay:
    """Only of a recording that has frames to search."""

    searcher: Searcher
    found: SearchResult
    timeline: Timeline

    @functools.cached_property
    def scores(self) -> Floats:
        """[frame, column]"""
        return np.concatenate(list(self.found.scores.blocks()))

    @functools.cached_property
    def trace(self) -> Trace:
        return self.searcher.trace(self._acoustics)

    def free_phones(self) -> list[Timed]:
        """What the model hears with no grammar and no dictionary."""
        cost = _PHONE_COST * self._acoustics.tuning.score_scale
        units = self.searcher.vocabulary.search_units(self._acoustics.units)
        return self._timed_phones(FreeAligner(units, cost).align(self.scores))

    def alignment_of(self, path: Path) -> Alignment | None:
        """None if its words do not fit the frames."""
        vocabulary = self.searcher.vocabulary
        units = vocabulary.search_units(self._acoustics.units)
        aligner = SentenceAligner(units, [vocabulary.pronounce(word) for word in path.words])
        return aligner.align(self.scores)

    def phones_of(self, path: Path) -> list[Timed]:
        return self._timed_phones(self.alignment_of(path))

    def timed(self, segment: Segment) -> Timed:
        return Timed(segment.word, *self.timeline.seconds(segment.start, segment.end))

    @property
    def _acoustics(self) -> Acoustics:
        return self.found.scores.acoustics

    def _timed_phones(self, alignment: Alignment | None) -> list[Timed]:
        if alignment is None:
            return []
        units = self._acoustics.units
        spoken = set(range(len(units.phones))) - {units.silence, *units.noises}
        return [
            Timed(units.phones[phone], *self.timeline.seconds(start, end))
            for phone, start, end in alignment.phones
            if phone in spoken
        ]


def check_can_explain(engine: Engine) -> None:
    _searching_recogniser(engine)


def replay_of(engine: Engine, samples: Floats) -> Replay | None:
    """None if the recording holds only silence."""
    recogniser = _searching_recogniser(engine)
    excerpt = _spotted_part(recogniser, samples) if isinstance(recogniser, Spotter) else None
    if excerpt is None:
        stream = engine.model.hear()
        stream.feed(samples)
        excerpt = Excerpt(acoustics=stream.finish(), samples=samples, offset=0.0)
    frames = excerpt.acoustics.features.frames
    if len(frames) == 0:
        return None
    searcher = (recogniser.recogniser if isinstance(recogniser, Spotter) else recogniser).searcher
    timeline = Timeline(frames, engine.model.frame_rate, excerpt.offset)
    return Replay(searcher=searcher, found=searcher.search(excerpt.acoustics), timeline=timeline)


def _searching_recogniser(engine: Engine) -> ConnectedRecogniser | Spotter:
    recogniser = engine.recogniser
    if not isinstance(recogniser, ConnectedRecogniser | Spotter):
        raise OptionError("Only the search can be explained. Leave out --method.")
    return recogniser


def _spotted_part(spotter: Spotter, samples: Floats) -> Excerpt | None:
    def confidence(excerpt: Excerpt) -> float:
        result = spotter.judge(excerpt)
        return -1.0 if result.tree is None else result.confidence or 0.0

    utterance = spotter.open()
    utterance.feed(samples)
    return max(utterance.excerpts(), key=confidence, default=None)
