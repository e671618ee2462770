"""Where the search lost a path, and how wide a beam would have kept it."""

import math

import numpy as np

from decoder.evaluation.explaining.replay import Replay
from decoder.search.paths import Path
from decoder.search.search import Beam
from decoder.support.arrays import Doubles

_WIDENING = 1.25
_MOST_WIDENINGS = 12


def frame_of_loss(replay: Replay, path: Path) -> int:
    """The first frame in which it lay below the beam, or else that in which it came nearest."""
    below = replay.trace.floors - _running_scores(replay, path)
    return int(np.argmax(below > 0) if below.max() > 0 else below.argmax())


def beam_that_keeps(replay: Replay, path: Path) -> int | None:
    """None if no beam within reach does, as when the search meets its cap on cells."""
    scores, searcher = replay.found.scores, replay.searcher
    width = searcher.options.beam or scores.acoustics.tuning.beam
    for step in range(_MOST_WIDENINGS):
        beam = math.ceil(width * _WIDENING**step)
        sentences = searcher.search_within(scores, Beam.fixed(beam)).sentences
        if sentences and (sentences[0].words == path.words or sentences[0].score > path.score):
            return beam
    return None


def _running_scores(replay: Replay, path: Path) -> Doubles:
    """[frame]. The search keeps scores only at the edges of words, so the rest is rebuilt."""
    alignment, frames = replay.alignment_of(path), np.arange(len(replay.scores))
    gains = replay.scores[frames, alignment.columns] if alignment else np.zeros(len(frames))
    edges, language = {0: 0.0, len(frames): path.acoustic_score}, np.zeros(len(frames))
    for segment in sorted(path.segments + path.skipped, key=lambda each: each.start):
        edges[segment.start] = segment.acoustic_before
        edges[segment.end] = segment.acoustic_before + segment.acoustic_score
        language[segment.start :] = segment.score_at_end - edges[segment.end]
    acoustic = np.concatenate([[0.0], gains]).cumsum()
    known = sorted(edges)
    drift = np.interp(range(len(acoustic)), known, [edges[at] - acoustic[at] for at in known])
    running: Doubles = (acoustic + drift)[1:] + language
    return running
