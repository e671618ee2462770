"""Teaching one speaker to a Sphinx or HTK model."""

import functools
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from decoder.acoustics.adaptation.mixture_profile import MixtureModel, MixtureProfile
from decoder.acoustics.adaptation.speaker import Aligned, digest_of, estimate_shifts
from decoder.recognition.engine import Engine
from decoder.recognition.result import Result
from decoder.search.alignment import Alignment, SentenceAligner
from decoder.search.loops.background import PhoneLoop, states_of
from decoder.search.units import all_columns
from decoder.speakers.folds import folds_by_text
from decoder.speakers.takes import AlignedTake, Take, aligned, check_length
from decoder.support.arrays import Floats, Ints

_ROUNDS = 2  # of estimating; the second shares each frame better among the Gaussians
_LARGEST_FREE_RATIO = 1.8  # few accents come this far, and three in four wrong texts go further


@frozen(eq=False, kw_only=True)
class MixtureTake(AlignedTake):
    vectors: Floats
    aligner: SentenceAligner
    columns: Ints  # the state of each frame, by the unadapted model
    free_ratio: float  # of its text, by the same


class MixtureAdapter:
    def __init__(self, engine: Engine, model: MixtureModel) -> None:
        self._engine, self._model = engine, model
        self.learners = [functools.partial(learn, model)]

    def align(self, take: Take) -> MixtureTake:
        vectors = self._model.features(take.samples).vectors
        check_length(take, len(vectors))
        aligner = SentenceAligner(self._model.units, take.pronunciations)
        scores = _scores(vectors, self._model)
        alignment = aligned(aligner, scores)
        return MixtureTake(
            take=take,
            vectors=vectors,
            aligner=aligner,
            columns=alignment.columns,
            free_ratio=_free_ratio(alignment, scores, self._model),
        )

    def mismatched(self, takes: Sequence[MixtureTake]) -> list[MixtureTake]:
        """An accent can sound like another text, so those in doubt meet what the others teach."""
        doubtful = [each for each in takes if each.free_ratio > _LARGEST_FREE_RATIO]
        trusted = [each for each in takes if each not in doubtful]
        if not doubtful or not trusted:
            return doubtful
        adapted = learn(self._model, trusted).applied_to(self._model)
        return [each for each in doubtful if _free_ratio_with(adapted, each) > _LARGEST_FREE_RATIO]

    def folds(self, takes: Sequence[MixtureTake]) -> list[list[MixtureTake]]:
        """Such a profile serves only the voices that it has heard, so none is held out whole."""
        return folds_by_text(takes)

    def decode(self, takes: Sequence[MixtureTake], profile: MixtureProfile | None) -> list[Result]:
        engine = self._engine if profile is None else self._engine.with_profile(profile)
        return [engine.decode(each.take.samples) for each in takes]


def learn(model: MixtureModel, takes: Sequence[MixtureTake]) -> MixtureProfile:
    digest, current = digest_of(model.mixtures), model
    frames = [Aligned(each.vectors, each.columns) for each in takes]
    for _ in range(_ROUNDS):
        shifts = estimate_shifts(model.mixtures, model.units, current.mixtures, frames)
        profile = MixtureProfile(model_name=model.name, model_digest=digest, shifts=shifts)
        current = profile.applied_to(model)
    return profile


def _free_ratio_with(adapted: MixtureModel, take: MixtureTake) -> float:
    scores = _scores(take.vectors, adapted)
    return _free_ratio(aligned(take.aligner, scores), scores, adapted)


def _free_ratio(alignment: Alignment, scores: Floats, model: MixtureModel) -> float:
    """How much better free phones fit than the text, for each frame of speech."""
    units = model.units
    free_ratio = PhoneLoop(units).feed(scores).sum() - alignment.score
    silence = states_of(units, units.free_units[[units.silence]])["column"]
    spoken = np.count_nonzero(~np.isin(alignment.columns, silence))
    return float(free_ratio / max(spoken, 1) / model.tuning.score_scale)


def _scores(vectors: Floats, model: MixtureModel) -> Floats:
    columns = np.arange(all_columns(model.units)[-1] + 1, dtype=np.int32)
    return model.scorer(columns)(vectors)
