"""Whether some frames of an utterance are speech, and not just sound."""

import numpy as np
from attrs import field, frozen

from decoder.acoustics.interface import AcousticModel, Features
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
        frames, rate = self.features.frames[places], self.model.sample_rate
        start = round((frames[0] / self.model.frame_rate - margin) * rate)
        end = round(((frames[-1] + 1) / self.model.frame_rate + margin) * rate)
        if (start, end) not in self._answers:
            self._answers[start, end] = speech_probability(self.samples[max(start, 0) : end], rate)
        return self._answers[start, end]

    @property
    def has_found_speech(self) -> bool:
        """Whether Silero has already found speech somewhere, which saves asking it again."""
        return any(answer > 0.5 for answer in self._answers.values())

    def _highest_mean(self, probabilities: Floats) -> float:
        length = round(_SHORTEST_SPEECH_SECONDS * self.model.frame_rate)
        return float(np.convolve(probabilities, np.ones(length)).max() / length)
