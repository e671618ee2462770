"""A word or two says little about the channel, so the model allows for an error in their mean.

The mean of a long utterance is that of voice, room and microphone. That of one word is largely its
vowel, and taking it off moves every frame's cepstra away from the Gaussians that should fit them.
The differences of the cepstra do not depend on the mean, and keep their variances.
"""

import numpy as np
from attrs import evolve

from decoder.acoustics.gaussians.mixtures import Mixtures

BRIEF_SECONDS = 1.5  # of frames worth scoring, which include the margins around the speech
_WIDENING = 1.8  # of the variances of the cepstra


def with_doubtful_mean(mixtures: Mixtures, cepstrum_count: int) -> Mixtures:
    """The frames must begin with their cepstra."""
    streams = []
    for stream in mixtures.streams:
        factors = np.where(stream.values < cepstrum_count, _WIDENING, 1).astype(np.float32)
        streams.append(evolve(stream, variances=stream.variances * factors))
    return evolve(mixtures, streams=tuple(streams))
