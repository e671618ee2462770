"""Comparing what was heard with the labels of a manifest."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import jiwer
from attrs import define, field

from decoder.evaluation.rejection_score import RejectionScore
from decoder.evaluation.wording import comparable, is_same
from decoder.languages.en.record import ENGLISH
from decoder.languages.record import HumanLanguage
from decoder.recognition.result import plain_value

if TYPE_CHECKING:
    from decoder.audio.manifest import Entry
    from decoder.batch.decoding import Outcome
    from decoder.evaluation.labels import Labels
    from decoder.recognition.result import Sentence

_CONFUSIONS_REPORTED = 10


class Confusions(Counter[tuple[str, str]]):
    """How often one thing was said and another heard. An empty string stands for nothing."""

    def commonest(self) -> list[tuple[tuple[str, str], int]]:
        return self.most_common(_CONFUSIONS_REPORTED)

    def to_list(self) -> list[dict[str, str | int]]:
        return [
            {"said": said, "heard": heard, "count": count}
            for (said, heard), count in self.commonest()
        ]


@define
class TextScore:
    """Word errors and whole sentences, over the recordings that are labelled with text."""

    sentences: int = 0
    correct_sentences: int = 0
    words: int = 0
    substitutions: int = 0
    deletions: int = 0
    insertions: int = 0
    confusions: Confusions = field(factory=Confusions)

    def add(self, said: str, heard: str, language: HumanLanguage = ENGLISH) -> None:
        said, heard = comparable(said, heard, language)
        aligned = jiwer.process_words(said, heard)
        self.sentences += 1
        self.correct_sentences += said == heard
        self.words += len(said.split())
        self.substitutions += aligned.substitutions
        self.deletions += aligned.deletions
        self.insertions += aligned.insertions
        self.confusions.update(_confused_words(aligned))

    @property
    def word_errors(self) -> int:
        return self.substitutions + self.deletions + self.insertions

    @property
    def word_error_rate(self) -> float | None:
        return _ratio(self.word_errors, self.words)

    @property
    def sentence_accuracy(self) -> float | None:
        return _ratio(self.correct_sentences, self.sentences)


@define
class SlotScore:
    """Recordings whose slots equal the label exactly: none wrong, none missing, none extra."""

    sentences: int = 0
    correct_sentences: int = 0
    confusions: Confusions = field(factory=Confusions)

    def add(
        self, said: Mapping[str, str], heard: Mapping[str, str], language: HumanLanguage = ENGLISH
    ) -> None:
        mistakes = _slot_mistakes(said, heard, language)
        self.sentences += 1
        self.correct_sentences += not mistakes
        self.confusions.update(mistakes)

    @property
    def accuracy(self) -> float | None:
        return _ratio(self.correct_sentences, self.sentences)


@define
class Speed:
    """CPU time against the length of the audio."""

    audio_seconds: float = 0.0
    cpu_seconds: float = 0.0
    _warmed_up: bool = False

    def add(self, audio_seconds: float, cpu_seconds: float) -> None:
        # The first recording also pays for loading the kernels, so it is left out.
        if self._warmed_up:
            self.audio_seconds += audio_seconds
            self.cpu_seconds += cpu_seconds
        self._warmed_up = True

    @property
    def real_time_factor(self) -> float | None:
        """CPU seconds for each second of audio."""
        return _ratio(self.cpu_seconds, self.audio_seconds)


@define
class Tally:
    """Recordings that have some label, and those that agree with it."""

    sentences: int = 0
    correct_sentences: int = 0

    def add(self, is_correct: bool) -> None:
        self.sentences += 1
        self.correct_sentences += is_correct

    @property
    def accuracy(self) -> float | None:
        return _ratio(self.correct_sentences, self.sentences)


def is_right(
    entry: Entry,
    guess: Sentence,
    slots: Mapping[str, str] | None = None,
    language: HumanLanguage = ENGLISH,
) -> bool:
    """Whether `guess` is a whole sentence that agrees with every label, accepted or not.

    `slots` are those of the guess that count, by default all.
    """
    if guess.tree is None:
        return False
    if entry.text is not None and not is_same(entry.text, guess.text, language):
        return False
    if None not in (entry.intent, guess.intent) and not _has_intent(entry, guess):
        return False
    heard = guess.slots if slots is None else slots
    return _has_values(entry, guess) and not (
        entry.slots is not None and _slot_mistakes(entry.slots, heard, language)
    )


def _has_intent(entry: Entry, guess: Sentence) -> bool:
    return (entry.intent or "").casefold() == (guess.intent or "").casefold()


def _has_values(entry: Entry, guess: Sentence) -> bool:
    heard = {name.casefold(): plain_value(value) for name, value in guess.values.items()}
    said = (entry.values or {}).items()
    return all(_is_same_value(value, heard.get(name.casefold())) for name, value in said)


def _is_same_value(said: object, heard: object) -> bool:
    """A spreadsheet holds every value as text."""
    if not isinstance(said, str):
        return said == heard
    if isinstance(heard, str):
        return said.casefold() == heard.casefold()
    try:
        return bool(json.loads(said.lower() if isinstance(heard, bool) else said) == heard)
    except (ValueError, RecursionError):
        return False


@define
class Evaluation:
    """Running totals over labelled recordings. A measure with nothing to count is None."""

    statuses: Counter[str] = field(factory=Counter)
    text: TextScore = field(factory=TextScore)
    slots: SlotScore = field(factory=SlotScore)
    intents: Tally = field(factory=Tally)
    values: Tally = field(factory=Tally)
    rejection: RejectionScore = field(factory=RejectionScore)
    speed: Speed = field(factory=Speed)
    causes: Mapping[str, int] | None = None  # only if they were asked for

    def add(self, entry: Entry, outcome: Outcome, labels: Labels | None = None) -> None:
        """Count one recording. Any status but `ok` counts as hearing nothing."""
        result = outcome.result
        language = labels.language if labels else ENGLISH
        self.statuses[result.status.value] += 1
        if entry.text is not None:
            self.text.add(entry.text, result.text if result else "", language)
        slots = labels.scored(result.slots) if labels else result.slots
        if entry.slots is not None:
            self.slots.add(entry.slots, slots if result else {}, language)
        if entry.intent is not None:
            self.intents.add(bool(result) and _has_intent(entry, result))
        if entry.values is not None:
            self.values.add(bool(result) and _has_values(entry, result))
        if outcome.failed:
            return
        self.speed.add(result.duration, outcome.cpu_seconds)
        if labels and labels.is_other_speech(entry):
            self.rejection.other.add(result)
        elif is_right(entry, result, slots, language):
            self.rejection.right.add(result)
        else:
            self.rejection.wrong.add(result)

    def to_dict(self) -> dict[str, Any]:
        """The totals as plain values for JSON, with rates as fractions of 1."""
        return {
            "recordings": self.statuses.total(),
            "statuses": dict(self.statuses.most_common()),
            "word_error_rate": self.text.word_error_rate,
            "words": self.text.words,
            "substitutions": self.text.substitutions,
            "deletions": self.text.deletions,
            "insertions": self.text.insertions,
            "sentence_accuracy": self.text.sentence_accuracy,
            "slot_accuracy": self.slots.accuracy,
            "intent_accuracy": self.intents.accuracy,
            "value_accuracy": self.values.accuracy,
            **self.rejection.to_dict(),
            "real_time_factor": self.speed.real_time_factor,
            "word_confusions": self.text.confusions.to_list(),
            "slot_confusions": self.slots.confusions.to_list(),
            **({} if self.causes is None else {"causes": dict(self.causes)}),
        }


def _confused_words(aligned: jiwer.WordOutput) -> Iterable[tuple[str, str]]:
    said, heard = aligned.references[0], aligned.hypotheses[0]
    for chunk in aligned.alignments[0]:
        said_words = said[chunk.ref_start_idx : chunk.ref_end_idx]
        heard_words = heard[chunk.hyp_start_idx : chunk.hyp_end_idx]
        if chunk.type != "equal":
            yield from zip_longest(said_words, heard_words, fillvalue="")


def _slot_mistakes(
    said: Mapping[str, str], heard: Mapping[str, str], language: HumanLanguage
) -> list[tuple[str, str]]:
    # A label may name a slot in another case, as the headings of a spreadsheet often do.
    spellings = {name.casefold(): name for name in heard if name not in said}
    said = {
        name if name in heard else spellings.get(name.casefold(), name): words
        for name, words in said.items()
    }
    mistakes = []
    for name in sorted({*said, *heard}):
        pair = comparable(said.get(name, ""), heard.get(name, ""), language)
        if pair[0] != pair[1]:
            said_slot, heard_slot = (words and f"{name}={words}" for words in pair)
            mistakes.append((said_slot, heard_slot))
    return mistakes


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
