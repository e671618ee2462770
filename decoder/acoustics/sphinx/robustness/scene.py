"""Where the speech is in a noisy recording, and how far it stands above the noise."""

import numpy as np
from attrs import frozen

from decoder.audio.speech import NOISE_QUANTILE, Mask, running_median, widen
from decoder.support.arrays import Floats

_DECIBELS_PER_NAT = 10 / np.log(10)
_SMOOTHING_SECONDS = 0.05  # on each side; vowels outlast it and most clatter does not
_LEAST_NOISE_SECONDS = 0.2

# A voice stays this far above the noise for a syllable, or else far outside a steady noise's range.
_SYLLABLE_SECONDS = 0.15
_VOICE_HEIGHT = 12 / _DECIBELS_PER_NAT
_VOICE_DEVIATIONS = 9.0

# Shares are of the way from the floor to the peak. This one is high, because noise that is taken
# for speech goes unmeasured, which costs more than faint speech that is taken for noise.
_SPEECH_SHARE = 0.6
_SPEECH_MARGIN_SECONDS = 0.25
_AUDIBLE_SHARE = 0.5
_AUDIBLE_MARGIN_SECONDS = 0.6  # whole words can lie under the noise


@frozen(eq=False)
class Scene:
    """Masks over the frames."""

    speech: Mask
    noise: Mask
    audible: Mask  # worth scoring; includes `speech`

    def signal_to_noise(self, energies: Floats) -> float:
        """In decibels, averaged over the bands of positive energies [frame, band]."""
        speech = np.log(energies[self.speech].mean(axis=0))
        noise = np.log(energies[self.noise]).mean(axis=0)
        return float(np.mean(speech - noise) * _DECIBELS_PER_NAT)


def find_scene(voice: Floats, live: Mask, frame_rate: float) -> Scene | None:
    """From each frame's energy in the bands of vowels, and whether it holds any sound at all.

    None if there is too little noise on its own to measure it, or nothing but noise.
    """
    least_noise = _LEAST_NOISE_SECONDS * frame_rate
    speech_margin = round(_SPEECH_MARGIN_SECONDS * frame_rate)
    if live.sum() < least_noise + 2 * speech_margin:
        return None
    levels = running_median(np.log(voice), round(_SMOOTHING_SECONDS * frame_rate))
    ordered = np.sort(levels[live])
    heights = levels - ordered[int(NOISE_QUANTILE * len(ordered))]
    peak = heights[live].max()

    speech = widen(heights >= _SPEECH_SHARE * peak, speech_margin) & live
    noise = live & ~speech
    if noise.sum() < least_noise:
        return None
    syllable = ordered[-round(_SYLLABLE_SECONDS * frame_rate)] - np.median(levels[noise])
    if syllable < min(_VOICE_HEIGHT, _VOICE_DEVIATIONS * levels[noise].std()):
        return None
    audible = widen(heights >= _AUDIBLE_SHARE * peak, round(_AUDIBLE_MARGIN_SECONDS * frame_rate))
    return Scene(speech, noise, audible & live)
