"""Whether some frames of an utterance are speech, and not just sound."""

import numpy as np
from attrs import field, frozen

from decoder.acoustics.interface import AcousticModel, Features
from decoder.audio.speech import frame_levels
from decoder.networks.silero import SURELY_SPEECH, speech_probability
from decoder.support.arrays import Floats

_SHORTEST_SPEECH_SECONDS = 0.1


@frozen(eq=False)
class SpeechDetector:
    """A neural model says by itself where there is speech. For any other, Silero is asked."""

    model: AcousticModel
    features: Features
    samples: Floats
    _answers: dict[tuple[int, int], float] = field(factory=dict, init=False)  # by their samples

    def probability(self, places: slice, margin: float = 0.0) -> float:
        """The probability that somebody speaks in these frames, or within `margin` seconds."""
        if posteriors := self.features.posteriors:
            return min(self._highest_mean(posteriors.speech[places]), SURELY_SPEECH)
        start, end = self._span(places, margin)
        if (start, end) not in self._answers:
            rate = self.model.sample_rate
            self._answers[start, end] = speech_probability(self.samples[start:end], rate)
        return self._answers[start, end]

    def faintness(self, places: slice) -> float:
        """By how many decibels these frames stay below the loudest of the utterance."""
        size = round(_SHORTEST_SPEECH_SECONDS * self.model.sample_rate)
        spans = (slice(*self._span(each)) for each in (slice(None), places))
        loudest, own = (frame_levels(self.samples[each], size).max() for each in spans)
        return float(loudest - own)

    @property
    def has_found_speech(self) -> bool:
        """Whether Silero has already found speech somewhere, which saves asking it again."""
        return any(answer > 0.5 for answer in self._answers.values())

    def _span(self, places: slice, margin: float = 0.0) -> tuple[int, int]:
        frames, rate = self.features.frames[places], self.model.sample_rate
        start = round((frames[0] / self.model.frame_rate - margin) * rate)
        end = round(((frames[-1] + 1) / self.model.frame_rate + margin) * rate)
        return max(start, 0), end

    def _highest_mean(self, probabilities: Floats) -> float:
        length = round(_SHORTEST_SPEECH_SECONDS * self.model.frame_rate)
        return float(np.convolve(probabilities, np.ones(length)).max() / length)
