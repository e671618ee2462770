"""Comparing what was heard with the labels of a manifest."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import jiwer
from attrs import define, field

from decoder.evaluation.rejection_score import RejectionScore

if TYPE_CHECKING:
    from decoder.audio.manifest import Entry
    from decoder.batch.decoding import Outcome
    from decoder.grammar import Grammar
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

    def add(self, said: str, heard: str) -> None:
        said, heard = _normalise(said), _normalise(heard)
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

    def add(self, said: Mapping[str, str], heard: Mapping[str, str]) -> None:
        mistakes = _slot_mistakes(said, heard)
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


class LabelChecker:
    """Tells the labels of other speech from those of a grammar's sentences."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._spellings = {_normalise(word): word for word in grammar.words}
        # A label cannot be checked against the wildcard, which is all punctuation, or against
        # words that differ only in what cannot be heard.
        is_ambiguous = len(self._spellings) < len(grammar.words)
        self._can_parse_labels = "" not in self._spellings and not is_ambiguous

    def is_other_speech(self, entry: Entry) -> bool:
        if entry.in_grammar is not None:
            return not entry.in_grammar
        if entry.slots or entry.text is None:
            return False
        words = [self._spellings.get(word, word) for word in _normalise(entry.text).split()]
        if not words:
            return True
        return self._can_parse_labels and self._grammar.parse(words) is None


def is_right(entry: Entry, guess: Sentence) -> bool:
    """Whether `guess` is a whole sentence that agrees with every label, accepted or not."""
    if guess.tree is None:
        return False
    if entry.text is not None and _normalise(entry.text) != _normalise(guess.text):
        return False
    return entry.slots is None or not _slot_mistakes(entry.slots, guess.slots)


@define
class Evaluation:
    """Running totals over labelled recordings. A measure with nothing to count is None."""

    statuses: Counter[str] = field(factory=Counter)
    text: TextScore = field(factory=TextScore)
    slots: SlotScore = field(factory=SlotScore)
    rejection: RejectionScore = field(factory=RejectionScore)
    speed: Speed = field(factory=Speed)

    def add(self, entry: Entry, outcome: Outcome, *, is_other_speech: bool = False) -> None:
        """Count one recording. Any status but `ok` counts as hearing nothing."""
        result = outcome.result
        self.statuses[result.status.value] += 1
        if entry.text is not None:
            self.text.add(entry.text, result.text if result else "")
        if entry.slots is not None:
            self.slots.add(entry.slots, result.slots if result else {})
        if outcome.failed:
            return
        self.speed.add(result.duration, outcome.cpu_seconds)
        if is_other_speech:
            self.rejection.other.add(result)
        elif is_right(entry, result):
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
            **self.rejection.to_dict(),
            "real_time_factor": self.speed.real_time_factor,
            "word_confusions": self.text.confusions.to_list(),
            "slot_confusions": self.slots.confusions.to_list(),
        }


def _normalise(text: str) -> str:
    """`text` without what cannot be heard: case, spacing, and punctuation around words."""
    text = unicodedata.normalize("NFKC", text).casefold()
    text = text.replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
    punctuation = "".join(mark for mark in text if unicodedata.category(mark).startswith("P"))
    words = (word.strip(punctuation) for word in text.split())
    return " ".join(word for word in words if word)


def _confused_words(aligned: jiwer.WordOutput) -> Iterable[tuple[str, str]]:
    said, heard = aligned.references[0], aligned.hypotheses[0]
    for chunk in aligned.alignments[0]:
        said_words = said[chunk.ref_start_idx : chunk.ref_end_idx]
        heard_words = heard[chunk.hyp_start_idx : chunk.hyp_end_idx]
        if chunk.type != "equal":
            yield from zip_longest(said_words, heard_words, fillvalue="")


def _slot_mistakes(said: Mapping[str, str], heard: Mapping[str, str]) -> list[tuple[str, str]]:
    # A label may name a slot in another case, as the headings of a spreadsheet often do.
    spellings = {name.casefold(): name for name in heard if name not in said}
    said = {
        name if name in heard else spellings.get(name.casefold(), name): words
        for name, words in said.items()
    }
    mistakes = []
    for name in sorted({*said, *heard}):
        said_slot, heard_slot = _describe_slot(said, name), _describe_slot(heard, name)
        if said_slot != heard_slot:
            mistakes.append((said_slot, heard_slot))
    return mistakes


def _describe_slot(slots: Mapping[str, str], name: str) -> str:
    """`name=words`, or an empty string for a slot that is absent or covers no words."""
    words = _normalise(slots.get(name, ""))
    return f"{name}={words}" if words else ""


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
