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
from decoder.speakers.lessons import Lesson, Take, aligned, check_length
from decoder.support.arrays import Floats, Ints

_ROUNDS = 2  # of estimating; the second shares each frame better among the Gaussians
_LARGEST_SHORTFALL = 1.8  # few accents come this far, and three in four wrong texts go further


@frozen(eq=False, kw_only=True)
class MixtureLesson(Lesson):
    vectors: Floats
    aligner: SentenceAligner
    columns: Ints  # the state of each frame, by the unadapted model
    shortfall: float  # of its text, by the same


class MixtureTeacher:
    def __init__(self, engine: Engine, model: MixtureModel) -> None:
        self._engine, self._model = engine, model
        self.learners = [functools.partial(learn, model)]

    def lesson_of(self, take: Take) -> MixtureLesson:
        vectors = self._model.features(take.samples).vectors
        check_length(take, len(vectors))
        aligner = SentenceAligner(self._model.units, take.ways)
        scores = _scores(vectors, self._model)
        alignment = aligned(aligner, scores)
        return MixtureLesson(
            take=take,
            vectors=vectors,
            aligner=aligner,
            columns=alignment.columns,
            shortfall=_shortfall(alignment, scores, self._model),
        )

    def mismatched(self, lessons: Sequence[MixtureLesson]) -> list[MixtureLesson]:
        """An accent can sound like another text, so those in doubt meet what the others teach."""
        doubtful = [each for each in lessons if each.shortfall > _LARGEST_SHORTFALL]
        trusted = [each for each in lessons if each not in doubtful]
        if not doubtful or not trusted:
            return doubtful
        adapted = learn(self._model, trusted).applied_to(self._model)
        return [each for each in doubtful if _shortfall_with(adapted, each) > _LARGEST_SHORTFALL]

    def folds(self, lessons: Sequence[MixtureLesson]) -> list[list[MixtureLesson]]:
        """Such a profile serves only the voices that it has heard, so none is held out whole."""
        return folds_by_text(lessons)

    def decode(
        self, lessons: Sequence[MixtureLesson], profile: MixtureProfile | None
    ) -> list[Result]:
        engine = self._engine if profile is None else self._engine.with_profile(profile)
        return [engine.decode(each.take.samples) for each in lessons]


def learn(model: MixtureModel, lessons: Sequence[MixtureLesson]) -> MixtureProfile:
    digest, current = digest_of(model.mixtures), model
    frames = [Aligned(lesson.vectors, lesson.columns) for lesson in lessons]
    for _ in range(_ROUNDS):
        shifts = estimate_shifts(model.mixtures, model.units, current.mixtures, frames)
        profile = MixtureProfile(model_name=model.name, model_digest=digest, shifts=shifts)
        current = profile.applied_to(model)
    return profile


def _shortfall_with(adapted: MixtureModel, lesson: MixtureLesson) -> float:
    scores = _scores(lesson.vectors, adapted)
    return _shortfall(aligned(lesson.aligner, scores), scores, adapted)


def _shortfall(alignment: Alignment, scores: Floats, model: MixtureModel) -> float:
    """How much better free phones fit than the text, for each frame of speech."""
    units = model.units
    shortfall = PhoneLoop(units).feed(scores).sum() - alignment.score
    silence = states_of(units, units.free_units[[units.silence]])["column"]
    spoken = np.count_nonzero(~np.isin(alignment.columns, silence))
    return float(shortfall / max(spoken, 1) / model.tuning.score_scale)


def _scores(vectors: Floats, model: MixtureModel) -> Floats:
    columns = np.arange(all_columns(model.units)[-1] + 1, dtype=np.int32)
    return model.scorer(columns)(vectors)
