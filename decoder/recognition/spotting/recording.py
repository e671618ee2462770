"""Spotting in a whole recording, which is heard as a stream. The surest sentence is its result."""

import functools
from typing import NamedTuple

import numpy as np
from attrs import evolve

from decoder.audio.encodings import FLOAT32
from decoder.networks.silero import speech_probability
from decoder.recognition.result import Result, Status
from decoder.recognition.spotting.spotter import NOTHING_SPOTTED, Excerpt, Spotter
from decoder.recognition.streaming.endpoint import Waits
from decoder.recognition.streaming.segmenter import Segmenter
from decoder.search.stats import Stats, combined
from decoder.support.arrays import Floats

_PADDING_SECONDS = 0.1  # A model cannot follow up to the very last frame.


class Spotting(NamedTuple):
    result: Result
    excerpt: Excerpt | None  # of the surest candidate


def spot_in(spotter: Spotter, samples: Floats) -> Spotting:
    """A stream passes over the candidates that it rejects, but a recording shows the best."""
    guesses: dict[Excerpt, Result] = {}

    def judge(excerpt: Excerpt) -> Result:
        result = spotter.judge(excerpt)
        if result.tree is not None:
            guesses[excerpt] = result
        return result

    rate = spotter.vocabulary.model.sample_rate
    heard = _streamed(evolve(spotter, judge=judge), samples, rate)
    stats = functools.reduce(combined, (each.stats for each in heard), Stats())
    excerpt = max(guesses, key=lambda each: _rank(guesses[each]), default=None)
    if found := [each for each in heard if each.status is not Status.SILENCE]:
        best = max(found, key=_rank)
    elif excerpt is not None and not guesses[excerpt]:
        best = guesses[excerpt]
        stats = combined(stats, best.stats)
    else:
        is_speech = speech_probability(samples, rate) > 0.5
        best = NOTHING_SPOTTED if is_speech else Result(status=Status.SILENCE)
    return Spotting(evolve(best, stats=stats, duration=len(samples) / rate), excerpt)


def _streamed(spotter: Spotter, samples: Floats, rate: int) -> list[Result]:
    spotter.open().close()  # A model that takes no audio says so, even if there is only silence.
    segmenter = Segmenter(rate, FLOAT32, rate)
    segmenter.take(np.pad(samples, (0, round(_PADDING_SECONDS * rate))))
    return [each.result for each in segmenter.finish(spotter, Waits())]


def _rank(result: Result) -> tuple[bool, float]:
    return bool(result), result.confidence or 0.0
