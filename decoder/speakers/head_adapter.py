"""Teaching a neural model one speaker, or all the speakers of one place."""

import functools
import itertools
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from decoder import limits
from decoder.acoustics.adaptation.head_cache import CachedHead, HeadOutputs
from decoder.acoustics.adaptation.head_profile import HeadProfile
from decoder.lexicon.protocol import Pronunciation
from decoder.recognition.connected import ConnectedRecogniser
from decoder.recognition.engine import Engine
from decoder.recognition.result import Result
from decoder.recognition.spotting.spotter import Spotter
from decoder.search.alignment import SentenceAligner
from decoder.search.forward import log_likelihoods
from decoder.speakers.correction import Examples
from decoder.speakers.folds import folds_by_speaker
from decoder.speakers.takes import AlignedTake, MismatchError, Take, aligned, check_length

# A weaker penalty gains a little on the words that were heard, and lets in those that sound close.
_PENALTIES = (5e-3, 1.5e-3, 5e-4)
# A text is doubted if its loss is above the usual by so many nats for each phone, and a few more.
_MARGIN_A_PHONE, _MARGIN = 1.2, 9.0
_LARGEST_USUAL_LOSS = 2.5  # nats a phone; above this, most of the texts must be wrong


@frozen(eq=False, kw_only=True)
class HeadTake(AlignedTake):
    heard: HeadOutputs
    phones: Pronunciation  # of the way to say its text that fits it best


class HeadAdapter:
    def __init__(self, engine: Engine, head: CachedHead) -> None:
        assert isinstance(engine.recogniser, ConnectedRecogniser | Spotter), "only voices match"
        self._recogniser, self._model, self._head = engine.recogniser, engine.model, head
        self.learners = [functools.partial(self._learn, penalty=each) for each in _PENALTIES]

    def align(self, take: Take) -> HeadTake:
        if len(take.samples) > limits.MAX_ADAPTED_TAKE_SECONDS * self._model.sample_rate:
            raise MismatchError(
                f"it lasts over {limits.MAX_ADAPTED_TAKE_SECONDS} seconds. Cut it into sentences."
            )
        heard, units = self._head.outputs_of(take.samples), self._model.units
        check_length(take, len(heard.frames))
        scores = self._head.acoustics(heard, correction=None).features.vectors
        alignment = aligned(SentenceAligner(units, take.pronunciations), scores)
        phones = tuple(phone for phone, _, _ in alignment.phones if phone != units.silence)
        return HeadTake(take=take, heard=heard, phones=self._with_skip_words(phones, heard))

    def mismatched(self, takes: Sequence[HeadTake]) -> list[HeadTake]:
        """An accent can sound like another text, so those in doubt meet what the others teach."""
        if not takes:
            return []
        counts = np.array([len(each.phones) for each in takes])
        losses = self._examples(takes).losses(correction=None)
        usual = min(float(np.median(losses / counts)), _LARGEST_USUAL_LOSS)
        allowed = (usual + _MARGIN_A_PHONE) * counts + _MARGIN
        is_wrong = losses > allowed
        if is_wrong.any() and not is_wrong.all():
            trusted = list(itertools.compress(takes, ~is_wrong))
            correction = self._examples(trusted).fitted(min(_PENALTIES))
            is_wrong &= self._examples(takes).losses(correction) > allowed
        return list(itertools.compress(takes, is_wrong))

    def folds(self, takes: Sequence[HeadTake]) -> list[list[HeadTake]]:
        return folds_by_speaker(takes)

    def decode(self, takes: Sequence[HeadTake], profile: HeadProfile | None) -> list[Result]:
        correction = profile.weights.correction if profile else None

        def decoded(each: HeadTake) -> Result:
            acoustics = self._head.acoustics(each.heard, correction)
            return self._recogniser.recognise(acoustics, each.take.samples, offset=0.0)

        return list(map(decoded, takes))

    def _with_skip_words(self, phones: Pronunciation, heard: HeadOutputs) -> Pronunciation:
        """A saved text lacks any "please" that was said, and a model must not learn to miss it."""
        probabilities = np.exp(heard.scores, dtype=np.float64)
        skip_words = self._recogniser.vocabulary.skip_words.pronunciations

        def best(plain: Pronunciation, longer: Sequence[Pronunciation]) -> Pronunciation:
            strings = [plain, *longer]
            scores = log_likelihoods(probabilities, self._model.units.silence, strings)
            scores[1:] -= self._model.tuning.skip_cost
            return strings[int(scores.argmax())]

        ended = best(phones, [(*phones, *each) for each in skip_words])
        return best(ended, [(*each, *ended) for each in skip_words])

    def _learn(self, takes: Sequence[HeadTake], penalty: float) -> HeadProfile:
        return self._head.unchanged.with_correction(self._examples(takes).fitted(penalty))

    def _examples(self, takes: Sequence[HeadTake]) -> Examples:
        return Examples(
            rows=[each.heard.rows for each in takes],
            scores=[each.heard.scores for each in takes],
            strings=[each.phones for each in takes],
            blank=self._model.units.silence,
        )
