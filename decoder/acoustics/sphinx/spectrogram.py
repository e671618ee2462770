"""What is known of an utterance before it is scored. Each fact is worked out once, if at all."""

import functools

import numpy as np
from attrs import frozen

from decoder.acoustics.interface import Features
from decoder.acoustics.sphinx.frontend import ENERGY_OFFSET, FrontEnd
from decoder.acoustics.sphinx.robustness.segmentation import Segmentation, segment_speech
from decoder.audio.speech import FAINT_LEVEL, Contour, contour_of
from decoder.support.arrays import Floats

_NOISY_BELOW = 20.0  # decibels of `Segmentation.signal_to_noise`


@frozen(eq=False)
class Spectrogram:
    front_end: FrontEnd
    energies: Floats  # [frame, band]

    @functools.cached_property
    def contour(self) -> Contour:
        return contour_of(self.front_end.levels(self.energies), self.front_end.frame_rate)

    @functools.cached_property
    def is_narrowband(self) -> bool:
        peaks = self.energies.max(axis=0, keepdims=True, initial=0)
        return self.front_end.is_telephone_band(np.log(peaks + ENERGY_OFFSET))

    @functools.cached_property
    def noise_segmentation(self) -> Segmentation | None:
        """None in quiet. Empty bands look like noise, but are better filled in."""
        if self.contour.peak <= FAINT_LEVEL or self.is_narrowband:
            return None
        positive = self.energies + ENERGY_OFFSET
        voice = positive[:, self.front_end.vowel_bands].sum(axis=1)
        found = segment_speech(voice, self.contour.live, self.front_end.frame_rate)
        return found if found and found.signal_to_noise(positive) < _NOISY_BELOW else None

    def features(self) -> Features:
        return self.front_end.features(self.energies, self.contour.activity(), self.is_narrowband)
