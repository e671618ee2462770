"""One recording, decoded with all that the search saw kept for a closer look."""

import functools
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from decoder.acoustics.interface import Acoustics
from decoder.acoustics.streams import analyse
from decoder.errors import OptionError
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.engine import Engine
from decoder.recognition.result import Result, Status
from decoder.recognition.searcher import Searcher, SearchResult, Trace
from decoder.recognition.spotting.recording import spot_in
from decoder.recognition.spotting.spotter import Spotter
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
    """It exists only for a recording that has frames to search."""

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


def decode_and_keep(engine: Engine, samples: Floats) -> tuple[Result, Replay | None]:
    """What `Engine.decode` gives, with its search. There is none if the recording is silent."""
    recogniser = _searching_recogniser(engine)
    if isinstance(recogniser, Spotter):
        return _spotted(recogniser, samples)
    replay, result = replay_of(engine, samples), Result(status=Status.SILENCE)
    if replay is not None:
        result = recogniser.judge(replay.found, samples, offset=0.0)
    return evolve(result, duration=len(samples) / engine.model.sample_rate), replay


def replay_of(engine: Engine, samples: Floats) -> Replay | None:
    """It gives the search alone. Only spotting has to judge anything, to know where to search."""
    recogniser = _searching_recogniser(engine)
    if isinstance(recogniser, Spotter):
        return _spotted(recogniser, samples)[1]
    return _replay(recogniser, analyse(engine.model, samples), offset=0.0)


def _spotted(spotter: Spotter, samples: Floats) -> tuple[Result, Replay | None]:
    result, excerpt = spot_in(spotter, samples)
    if excerpt is None:
        whole = analyse(spotter.vocabulary.model, samples)
        return result, _replay(spotter.ordinary, whole, offset=0.0)
    return result, _replay(spotter.ordinary, excerpt.acoustics, excerpt.offset)


def _replay(recogniser: ConnectedRecogniser, acoustics: Acoustics, offset: float) -> Replay | None:
    frames, searcher = acoustics.features.frames, recogniser.searcher
    if len(frames) == 0:
        return None
    timeline = Timeline(frames, recogniser.vocabulary.model.frame_rate, offset)
    return Replay(searcher=searcher, found=searcher.search(acoustics), timeline=timeline)


def _searching_recogniser(engine: Engine) -> ConnectedRecogniser | Spotter:
    recogniser = engine.recogniser
    if not isinstance(recogniser, ConnectedRecogniser | Spotter):
        raise OptionError("Only the search can be explained. Leave out --method.")
    return recogniser
