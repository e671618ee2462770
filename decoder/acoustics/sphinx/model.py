"""A Sphinx model, and how it adapts to the noise, the room and the length of each utterance."""

import functools
from collections.abc import Sequence
from pathlib import Path

from attrs import evolve, frozen

from decoder.acoustics.gaussians import CALIBRATION
from decoder.acoustics.gaussians.mixtures import Mixtures, shared_scorer
from decoder.acoustics.interface import (
    NO_FEATURES,
    Acoustics,
    AcousticStream,
    Features,
    Scorer,
    Tuning,
    Units,
)
from decoder.acoustics.sphinx.frontend import FrontEnd
from decoder.acoustics.sphinx.robustness.brevity import BRIEF_SECONDS, with_doubtful_mean
from decoder.acoustics.sphinx.robustness.chime import frame_after_chime
from decoder.acoustics.sphinx.robustness.noise_adapter import NoiseAdapter
from decoder.acoustics.sphinx.robustness.room import without_reverberation
from decoder.acoustics.sphinx.running import OnlineCepstra
from decoder.acoustics.sphinx.spectrogram import Spectrogram
from decoder.acoustics.streams import (
    BufferedStream,
    rehearse,
    unadapted,
    windowed_stream,
)
from decoder.lexicon.dictionary import Dictionary
from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import Floats, Ints

TUNING = Tuning(beam=140.0, word_weight=6.0, pause_cost=5.0, noise_cost=30.0, score_scale=2.4)

# From so many frames of quiet speech without echoes, each pair of frames is scored only once. In
# noise, in a room or on a single word, that would cost several points of accuracy.
_PAIRED_FROM = 300
_LEAST_PAIRED_RATE = 100  # frames a second; slower frames overlap too little

# The default model's, which the network was trained on: frames a second, bands, and range in Hz.
_ROOM_FILTERBANK = (100, 25, 130.0, 6800.0)


@frozen(eq=False)
class SphinxModel:
    """The `AcousticModel` of a phonetically tied or a continuous Sphinx model."""

    name: str
    units: Units
    front_end: FrontEnd
    mixtures: Mixtures
    dictionary: Dictionary | None
    noise_adapter: NoiseAdapter | None
    tuning: Tuning = TUNING
    calibration: Path = CALIBRATION
    language: str | None = None

    @property
    def sample_rate(self) -> int:
        return self.front_end.sample_rate

    @property
    def frame_rate(self) -> float:
        return self.front_end.frame_rate

    def pronounce(self, word: str) -> Sequence[Pronunciation]:
        return self.dictionary.pronounce(word) if self.dictionary else ()

    def advise(self, unknown: Sequence[str]) -> None:
        return None

    def prepare(self) -> None:
        rehearse(self.open_stream())

    def open_stream(self) -> AcousticStream:
        settings = self.front_end.settings
        if settings.cmn == "none" or settings.varnorm:
            return windowed_stream(self)
        running = OnlineCepstra(self.front_end, unadapted(self, NO_FEATURES))
        return BufferedStream(self._analyse, running)

    def features(self, samples: Floats) -> Features:
        return Spectrogram(self.front_end, self.front_end.energies(samples)).features()

    def scorer(self, columns: Ints) -> Scorer:
        return shared_scorer(self.mixtures, columns)

    def with_mixtures(self, mixtures: Mixtures) -> "SphinxModel":
        adapter = self.noise_adapter and NoiseAdapter(
            self.front_end, mixtures, self.units, self.tuning
        )
        return evolve(self, mixtures=mixtures, noise_adapter=adapter)

    def _analyse(self, samples: Floats) -> Acoustics:
        spectrogram = Spectrogram(self.front_end, self.front_end.energies(samples))
        if first := frame_after_chime(samples, self.sample_rate, spectrogram.contour):
            spectrogram = Spectrogram(self.front_end, spectrogram.energies[first:])
        acoustics = self._adapted(spectrogram) or self._paired(self._in_quiet(spectrogram))
        features = evolve(acoustics.features, frames=acoustics.features.frames + first)
        return evolve(acoustics, features=features, is_narrowband=spectrogram.is_narrowband)

    def _adapted(self, spectrogram: Spectrogram) -> Acoustics | None:
        """Remove a room's echoes, and then adapt the model to noise. None if there is neither."""
        adapter = self.noise_adapter
        if adapter is None:
            return None
        dry = self._without_room(spectrogram)
        heard = dry or spectrogram
        if spectrogram.noise_segmentation and heard.noise_segmentation:
            return adapter.adapt(heard.energies, heard.noise_segmentation)
        return evolve(self._in_quiet(dry), units=adapter.discounted_units) if dry else None

    def _in_quiet(self, spectrogram: Spectrogram) -> Acoustics:
        acoustics = unadapted(self, spectrogram.features())
        is_brief = 0 < len(acoustics.features.frames) < BRIEF_SECONDS * self.frame_rate
        # Short words do better with wider Gaussians, except on the telephone.
        if self.noise_adapter is None or not is_brief or spectrogram.is_narrowband:
            return acoustics
        return evolve(acoustics, scorer=functools.partial(shared_scorer, self._brief_mixtures))

    def _paired(self, acoustics: Acoustics) -> Acoustics:
        if len(acoustics.features.frames) < _PAIRED_FROM or self.frame_rate < _LEAST_PAIRED_RATE:
            return acoustics
        return evolve(acoustics, scorer=functools.partial(shared_scorer, self._paired_mixtures))

    @functools.cached_property
    def _paired_mixtures(self) -> Mixtures:
        return evolve(self.mixtures, stride=2)

    @functools.cached_property
    def _brief_mixtures(self) -> Mixtures:
        return with_doubtful_mean(self.mixtures, self.front_end.settings.ncep)

    def _without_room(self, spectrogram: Spectrogram) -> Spectrogram | None:
        settings = self.front_end.settings
        filterbank = (settings.frate, settings.nfilt, settings.lowerf, settings.upperf)
        if filterbank != _ROOM_FILTERBANK or len(spectrogram.energies) == 0:
            return None
        is_degraded = spectrogram.is_narrowband or spectrogram.noise_segmentation is not None
        dry = without_reverberation(spectrogram.energies, is_degraded=is_degraded)
        return None if dry is None else Spectrogram(self.front_end, dry)
