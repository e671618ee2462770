"""Recordings with their words, and the profile that some of them teach."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from decoder.acoustics.adaptation.profile import MixtureModel, Profile
from decoder.acoustics.adaptation.speaker import Aligned, digest_of, estimate_shifts
from decoder.evaluation.wording import normalise
from decoder.languages.registry import for_text
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.alignment import Alignment, SentenceAligner
from decoder.search.loops.background import PhoneLoop, states_of
from decoder.search.units import all_columns
from decoder.support.arrays import Floats, Ints

_ROUNDS = 2  # of estimating; the second shares each frame better among the Gaussians
_LARGEST_SHORTFALL = 1.8  # few accents come this far, and three in four wrong texts go further
_TOO_SHORT = "it is too short for its text."


class MismatchError(Exception):
    """A recording teaches nothing, for the reason given."""


@frozen(eq=False, kw_only=True)
class Lesson:
    name: str  # for messages
    text: str
    samples: Floats
    vectors: Floats
    aligner: SentenceAligner
    columns: Ints  # the state of each frame, by the unadapted model
    shortfall: float  # of its text, by the same


def lesson_of(
    name: str, text: str, samples: Floats, vocabulary: Vocabulary, model: MixtureModel
) -> Lesson:
    words = _words_of(text, vocabulary)
    if not words:
        raise MismatchError("it has no text.")
    vectors = model.features(samples).vectors
    ways = [vocabulary.pronounce(word) for word in words]
    if unknown := [word for word, found in zip(words, ways, strict=True) if not found]:
        raise MismatchError(f'"{unknown[0]}" has no pronunciation. Give it one with --lexicon.')
    if len(vectors) < sum(len(each[0]) for each in ways):  # spares a network for a huge text
        raise MismatchError(_TOO_SHORT)
    aligner = SentenceAligner(model.units, ways)
    scores = _scores(vectors, model)
    alignment = aligner.align(scores)
    if alignment is None:
        raise MismatchError(_TOO_SHORT)
    return Lesson(
        name=name,
        text=" ".join(words),
        samples=samples,
        vectors=vectors,
        aligner=aligner,
        columns=alignment.columns,
        shortfall=_shortfall(alignment, scores, model),
    )


def mismatched(model: MixtureModel, lessons: Sequence[Lesson]) -> list[Lesson]:
    """An accent can sound like another text, so those in doubt meet what the others teach."""
    doubtful = [each for each in lessons if each.shortfall > _LARGEST_SHORTFALL]
    trusted = [each for each in lessons if each not in doubtful]
    if not doubtful or not trusted:
        return doubtful
    adapted = learn(model, trusted).applied_to(model)
    return [each for each in doubtful if _shortfall_with(adapted, each) > _LARGEST_SHORTFALL]


def learn(model: MixtureModel, lessons: Sequence[Lesson]) -> Profile:
    digest, current = digest_of(model.mixtures), model
    aligned = [Aligned(lesson.vectors, lesson.columns) for lesson in lessons]
    for _ in range(_ROUNDS):
        shifts = estimate_shifts(model.mixtures, model.units, current.mixtures, aligned)
        profile = Profile(model_name=model.name, model_digest=digest, shifts=shifts)
        current = profile.applied_to(model)
    return profile


def _words_of(text: str, vocabulary: Vocabulary) -> Sequence[str]:
    """As the grammar writes them, if it has the sentence, since it may say how they sound."""
    plain = normalise(text, for_text(vocabulary.language))
    parse = vocabulary.grammar.parse(text) or vocabulary.grammar.parse(plain)
    if parse is None:
        return plain.split()
    return parse.words


def _shortfall_with(adapted: MixtureModel, lesson: Lesson) -> float:
    scores = _scores(lesson.vectors, adapted)
    alignment = lesson.aligner.align(scores)
    assert alignment is not None  # it was long enough to become a lesson
    return _shortfall(alignment, scores, adapted)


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
