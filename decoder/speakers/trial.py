"""Cross-validation: what each way of learning does for recordings that it has not heard."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from attrs import define, field
from tqdm import tqdm

from decoder.evaluation.scores import TextScore
from decoder.evaluation.wording import is_same
from decoder.languages.record import HumanLanguage
from decoder.recognition.result import Result
from decoder.speakers.takes import Adapter, AlignedTake, AnyProfile, AnyTake

_Step = TypeVar("_Step")

# A bolder learner lets in more words that sound close, which the recordings cannot show. So it
# must lower the mean loss by so much for each step of boldness.
_PRICE_OF_BOLDNESS = 0.01


@define
class Tally:
    language: HumanLanguage
    right: int = 0  # recordings that were accepted with their own text
    wrong: int = 0  # and with another
    # A wrong guess counts 1 and its confidence, and a right one what its confidence lacks of 1.
    # Unlike the counts, this still tells two profiles apart when the recordings are few.
    loss: float = 0.0
    guesses: TextScore = field(factory=TextScore)

    def add(self, takes: Sequence[AlignedTake], results: Sequence[Result]) -> None:
        for each, result in zip(takes, results, strict=True):
            is_right = is_same(each.take.text, result.text, self.language)
            self.guesses.add(each.take.text, result.text, self.language)
            self.right += bool(result) and is_right
            self.wrong += bool(result) and not is_right
            confidence = result.confidence or 0.0
            self.loss += 1 - confidence if is_right else 1 + confidence

    @property
    def errors(self) -> int:
        """Each wrong word counts, and so does each sentence that is not right and accepted."""
        return self.guesses.word_errors + self.guesses.sentences - self.right


def cross_validated(
    adapter: Adapter[AnyTake, AnyProfile], takes: Sequence[AnyTake], language: HumanLanguage
) -> tuple[Tally, list[Tally]]:
    """The tally without a profile, and one for each of the adapter's learners."""
    before, after = Tally(language), [Tally(language) for _ in adapter.learners]
    for held_out in with_progress(adapter.folds(takes), "Testing"):
        unheard = set(held_out)
        others = [each for each in takes if each not in unheard]
        before.add(held_out, adapter.decode(held_out, None))
        for learn, tally in zip(adapter.learners, after, strict=True):
            tally.add(held_out, adapter.decode(held_out, learn(others)))
    return before, after


def best_of(after: Sequence[Tally], before: Tally) -> int:
    """The place of the best learner, out of those that do no harm if there are any."""

    def rank(place: int) -> tuple[bool, float]:
        tally = after[place]
        mean_loss = tally.loss / tally.guesses.sentences
        return tally.errors > before.errors, mean_loss + place * _PRICE_OF_BOLDNESS

    return min(range(len(after)), key=rank)


def with_progress(steps: Iterable[_Step], work: str) -> Iterable[_Step]:
    """The bar shows only on a terminal."""
    return tqdm(steps, desc=work, leave=False, disable=None)
