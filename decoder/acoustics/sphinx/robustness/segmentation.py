"""Where the speech is in a noisy recording, and how far it stands above the noise."""

import numpy as np
from attrs import frozen

from decoder.audio.speech import (
    MARGIN_SECONDS,
    Mask,
    contour_of,
)
from decoder.support.arrays import Floats

_DECIBELS_PER_NAT = 10 / np.log(10)
_SMOOTHING_SECONDS = 0.05  # on each side; vowels outlast it and most clatter does not
_LEAST_NOISE_SECONDS = 0.2

# A voice stays this far above the noise for a syllable, or else far outside a steady noise's range.
_SYLLABLE_SECONDS = 0.15
_VOICE_HEIGHT = 12.0  # decibels
_VOICE_DEVIATIONS = 9.0

# Shares are of the way from the floor to the peak. This one is high, because noise that is taken
# for speech goes unmeasured, which costs more than faint speech that is taken for noise.
_SPEECH_SHARE = 0.6
_AUDIBLE_SHARE = 0.5
_AUDIBLE_MARGIN_SECONDS = 0.6  # whole words can lie under the noise


@frozen(eq=False)
class Segmentation:
    """Masks over the frames."""

    speech: Mask
    noise: Mask
    audible: Mask  # worth scoring; includes `speech`

    def signal_to_noise(self, energies: Floats) -> float:
        """It is in decibels, averaged over the bands of positive energies [frame, band]."""
        speech = np.log(energies[self.speech].mean(axis=0))
        noise = np.log(energies[self.noise]).mean(axis=0)
        return float(np.mean(speech - noise) * _DECIBELS_PER_NAT)


def segment_speech(voice: Floats, live: Mask, frame_rate: float) -> Segmentation | None:
    """From each frame's energy in the bands of vowels, and whether it holds any sound at all.

    None if there is too little noise on its own to measure it, or nothing but noise.
    """
    least_noise = _LEAST_NOISE_SECONDS * frame_rate
    if live.sum() < least_noise + 2 * MARGIN_SECONDS * frame_rate:
        return None
    contour = contour_of(np.log(voice) * _DECIBELS_PER_NAT, frame_rate, _SMOOTHING_SECONDS, live)
    speech = contour.near(contour.level_at(_SPEECH_SHARE), MARGIN_SECONDS)
    noise = live & ~speech
    if noise.sum() < least_noise:
        return None
    syllable = np.sort(contour.levels[live])[-round(_SYLLABLE_SECONDS * frame_rate)]
    height = syllable - np.median(contour.levels[noise])
    if height < min(_VOICE_HEIGHT, _VOICE_DEVIATIONS * contour.levels[noise].std()):
        return None
    audible = contour.near(contour.level_at(_AUDIBLE_SHARE), _AUDIBLE_MARGIN_SECONDS)
    return Segmentation(speech, noise, audible)
