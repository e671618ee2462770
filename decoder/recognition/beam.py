"""How wide the beam of a search may be."""

import math

from attrs import frozen

from decoder.acoustics.interface import Tuning
from decoder.recognition.options import Options

_CROWD = 800  # active cells that the default beam steers towards, for a small vocabulary
_SMALL_VOCABULARY = 200  # words
_NBEST_WIDENING = 1.6  # of the default beam


@frozen
class Beam:
    """The search steers between two widths, in nats, to keep about `crowd` cells active."""

    widest: float
    narrowest: float
    crowd: float


def choose_beam(options: Options, tuning: Tuning, word_count: int, widening: float = 1.0) -> Beam:
    if options.beam is not None:
        widest = narrowest = options.beam
    else:
        # In clear speech the runners-up lie far behind, and there are few cells to pay for.
        widest = tuning.beam * (_NBEST_WIDENING if options.candidates > 1 else 1)
        narrowest = tuning.beam * tuning.least_beam_share
    crowd = _CROWD * math.sqrt(max(word_count / _SMALL_VOCABULARY, 1))
    return Beam(widening * widest, min(widening * narrowest, widest), crowd)
