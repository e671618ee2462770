"""Teaching a neural model one speaker, or all the speakers of one place."""

import functools
import itertools
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from decoder import limits
from decoder.acoustics.adaptation.head_profile import HeadProfile
from decoder.acoustics.adaptation.head_pupil import Heard, Pupil
from decoder.lexicon.protocol import Pronunciation
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.engine import Engine
from decoder.recognition.result import Result
from decoder.recognition.spotting.spotter import Spotter
from decoder.search.alignment import SentenceAligner
from decoder.search.forward import log_likelihoods
from decoder.speakers.correction import Examples
from decoder.speakers.folds import folds_by_speaker
from decoder.speakers.lessons import Lesson, MismatchError, Take, aligned, check_length

# A weaker penalty gains a little on the words that were heard, and lets in those that sound close.
_PENALTIES = (5e-3, 1.5e-3, 5e-4)
# A text is doubted if its loss is above the usual by so many nats for each phone, and a few more.
_MARGIN_A_PHONE, _MARGIN = 1.2, 9.0
_LARGEST_USUAL_LOSS = 2.5  # nats a phone; above this, most of the texts must be wrong


@frozen(eq=False, kw_only=True)
class HeadLesson(Lesson):
    heard: Heard
    phones: Pronunciation  # of the way to say its text that fits it best


class HeadTeacher:
    def __init__(self, engine: Engine, pupil: Pupil) -> None:
        assert isinstance(engine.recogniser, ConnectedRecogniser | Spotter), "only voices match"
        self._recogniser, self._model, self._pupil = engine.recogniser, engine.model, pupil
        self.learners = [functools.partial(self._learn, penalty=each) for each in _PENALTIES]

    def lesson_of(self, take: Take) -> HeadLesson:
        if len(take.samples) > limits.MAX_LESSON_SECONDS * self._model.sample_rate:
            raise MismatchError(
                f"it lasts over {limits.MAX_LESSON_SECONDS} seconds. Cut it into sentences."
            )
        heard, units = self._pupil.hear(take.samples), self._model.units
        check_length(take, len(heard.frames))
        scores = self._pupil.acoustics(heard, correction=None).features.vectors
        alignment = aligned(SentenceAligner(units, take.ways), scores)
        phones = tuple(phone for phone, _, _ in alignment.phones if phone != units.silence)
        return HeadLesson(take=take, heard=heard, phones=self._with_skip_words(phones, heard))

    def mismatched(self, lessons: Sequence[HeadLesson]) -> list[HeadLesson]:
        """An accent can sound like another text, so those in doubt meet what the others teach."""
        if not lessons:
            return []
        counts = np.array([len(each.phones) for each in lessons])
        losses = self._examples(lessons).losses(correction=None)
        usual = min(float(np.median(losses / counts)), _LARGEST_USUAL_LOSS)
        allowed = (usual + _MARGIN_A_PHONE) * counts + _MARGIN
        is_wrong = losses > allowed
        if is_wrong.any() and not is_wrong.all():
            trusted = list(itertools.compress(lessons, ~is_wrong))
            correction = self._examples(trusted).fitted(min(_PENALTIES))
            is_wrong &= self._examples(lessons).losses(correction) > allowed
        return list(itertools.compress(lessons, is_wrong))

    def folds(self, lessons: Sequence[HeadLesson]) -> list[list[HeadLesson]]:
        return folds_by_speaker(lessons)

    def decode(self, lessons: Sequence[HeadLesson], profile: HeadProfile | None) -> list[Result]:
        correction = profile.weights.correction if profile else None

        def decoded(lesson: HeadLesson) -> Result:
            acoustics = self._pupil.acoustics(lesson.heard, correction)
            return self._recogniser.recognise(acoustics, lesson.take.samples, offset=0.0)

        return list(map(decoded, lessons))

    def _with_skip_words(self, phones: Pronunciation, heard: Heard) -> Pronunciation:
        """A saved text lacks any "please" that was said, and a model must not learn to miss it."""
        probabilities = np.exp(heard.scores, dtype=np.float64)
        skip_words = self._recogniser.vocabulary.skip_words.ways

        def best(plain: Pronunciation, longer: Sequence[Pronunciation]) -> Pronunciation:
            strings = [plain, *longer]
            scores = log_likelihoods(probabilities, self._model.units.silence, strings)
            scores[1:] -= self._model.tuning.skip_cost
            return strings[int(scores.argmax())]

        ended = best(phones, [(*phones, *each) for each in skip_words])
        return best(ended, [(*each, *ended) for each in skip_words])

    def _learn(self, lessons: Sequence[HeadLesson], penalty: float) -> HeadProfile:
        return self._pupil.unchanged.with_correction(self._examples(lessons).fitted(penalty))

    def _examples(self, lessons: Sequence[HeadLesson]) -> Examples:
        return Examples(
            rows=[each.heard.rows for each in lessons],
            scores=[each.heard.scores for each in lessons],
            strings=[each.phones for each in lessons],
            blank=self._model.units.silence,
        )
