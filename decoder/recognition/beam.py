"""How wide the beam of each search is, and when a wider one is worth another try."""

import math
from collections.abc import Iterator

from decoder.acoustics.interface import Tuning
from decoder.recognition.options import Options
from decoder.search.search import Beam

_TARGET_ACTIVE = 330  # active matches that the default beam steers towards, for a small vocabulary
_SMALL_VOCABULARY = 200  # words
_RUNNING_SHARE = 0.25  # a running search only guides, so it makes do with fewer cells
_SPOTTING_SHARE = 0.7  # of the model's beam
_NBEST_WIDENING = 1.6  # of the default beam
_RETRY_WIDENINGS = (2.0, 4.0)  # of the default beam, if too few sentences survived it
_ALIGNING_WIDENING = 4.0  # of the model's beam
_SHORTEST_LIST = 3  # an N-best list is worth another search until it has this many


def beams_to_try(options: Options, tuning: Tuning, word_count: int) -> Iterator[Beam]:
    """The beams for a finished utterance. Try each in turn, until what it finds `is_enough`."""
    if options.beam is not None:
        yield Beam.fixed(options.beam)
        return
    # In clear speech the runners-up lie far behind, and there are few cells to pay for.
    widest = tuning.beam * (_NBEST_WIDENING if options.nbest > 1 else 1)
    narrowest = tuning.beam * tuning.least_beam_share
    target_active = _target_active(word_count)
    for widening in (1.0, *_RETRY_WIDENINGS):
        yield Beam(
            widest=widening * widest, narrowest=widening * narrowest, target_active=target_active
        )


def is_enough(options: Options, sentence_count: int) -> bool:
    if sentence_count == 0 and options.reject:
        return True  # a wider beam would only force a sentence onto other speech
    return sentence_count >= min(options.nbest, _SHORTEST_LIST)


def running_beam(tuning: Tuning, word_count: int) -> Beam:
    return Beam(
        widest=tuning.beam,
        narrowest=tuning.beam * tuning.least_beam_share,
        target_active=_RUNNING_SHARE * _target_active(word_count),
    )


def spotting_beam(tuning: Tuning, word_count: int) -> Beam:
    """Narrower than usual, because spotting starts a new sentence in every frame."""
    widest = _SPOTTING_SHARE * tuning.beam
    target_active = _RUNNING_SHARE * _target_active(word_count)
    return Beam(
        widest=widest, narrowest=widest * tuning.least_beam_share, target_active=target_active
    )


def aligning_beam(tuning: Tuning) -> Beam:
    """Very wide, for finding the best path of a few given sentences, none of which may be lost."""
    return Beam.fixed(_ALIGNING_WIDENING * tuning.beam)


def _target_active(word_count: int) -> float:
    """A large vocabulary needs more matches: 800 words get twice as many as 200."""
    return _TARGET_ACTIVE * math.sqrt(max(word_count / _SMALL_VOCABULARY, 1))
