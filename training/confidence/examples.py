"""Decoding the cases, and labelling each region of a guess by the words that were really said."""

import math
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from attrs import frozen
from rapidfuzz.distance import Levenshtein
from tqdm import tqdm

from decoder import Word
from decoder.acoustics.interface import AcousticModel, Acoustics
from decoder.acoustics.streams import analyse
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.recognition.connected import ConnectedRecogniser, needs_second_opinion, well_heard
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.verification.calibration import Calibration
from decoder.recognition.verification.confidence import WHISPER, Judge
from decoder.recognition.verification.hypothesis import Evidence, Hypothesis, Odds, Region
from decoder.recognition.verification.speech import SpeechDetector
from decoder.recognition.verification.verdict import Verifier, winning_fragment
from testbed.cases import WHISPER_MODEL, Case
from testbed.corpora import SAMPLE_RATE
from testbed.speakers import Group


class Kind(NamedTuple):
    name: str
    weight: float  # of all its cases together
    cases: Sequence[Case]

    def every(self, step: int) -> "Kind":
        return self._replace(cases=self.cases[::step])

    def times(self, shares: Mapping[str, float]) -> "Kind":
        """Its weight is multiplied by each share whose key is part of its name."""
        own = (share for words, share in shares.items() if words in self.name)
        return self._replace(weight=self.weight * math.prod(own))

    def about(self, count: float) -> "Kind":
        """It keeps so many of its cases, evenly spread, or with all if it has no more."""
        return self._replace(cases=spread(self.cases, min(round(count), len(self.cases))))


def spread(cases: Sequence[Case], count: int) -> list[Case]:
    """It gives so many of them, evenly spread, and repeated if there are too few."""
    return [cases[number * len(cases) // count] for number in range(count)]


@frozen(kw_only=True)
class Example:
    """A guess, with what one source says of it."""

    kind: str
    corpus: str
    group: Group
    weight: float
    odds: Odds  # by the sources before this one
    evidence: Evidence
    wrong: Collection[Region]  # It is empty if the guess is right.


def of_group(examples: Iterable[Example], group: Group) -> list[Example]:
    return [each for each in examples if each.group is group]


class Listener:
    """Many cases differ only in their grammar, so it remembers what it has heard."""

    def __init__(self) -> None:
        self._heard: dict[tuple[AcousticModel, int], Acoustics] = {}

    def examples(
        self, kinds: Iterable[Kind], source: str, calibration: Calibration
    ) -> Iterator[Example]:
        options = {"rescore": WHISPER_MODEL} if source == WHISPER else {}
        for kind in tqdm(kinds, desc=source, leave=False, disable=None):
            for case in kind.cases:
                recogniser = recogniser_of(case.decoder(**options))
                acoustics, samples = self._analyse(case, recogniser.vocabulary.model)
                if guess := guess_of(recogniser, acoustics, samples, calibration):
                    odds, evidence = observed(guess, source, recogniser, calibration)
                    yield Example(
                        kind=kind.name,
                        corpus=case.corpus,
                        group=case.group,
                        weight=kind.weight / len(kind.cases),
                        odds=odds,
                        evidence=evidence,
                        wrong=() if _is_right(case, guess) else wrong_regions(guess, case.said),
                    )

    def _analyse(self, case: Case, model: AcousticModel) -> tuple[Acoustics, Samples]:
        samples = load_audio(case.samples(), SAMPLE_RATE, model.sample_rate)
        key = (model, zlib.crc32(samples.tobytes()))
        if key not in self._heard:
            self._heard[key] = analyse(model, samples)
        return self._heard[key], samples


def guess_of(
    recogniser: ConnectedRecogniser,
    acoustics: Acoustics,
    samples: Samples,
    calibration: Calibration,
) -> Hypothesis | None:
    """None if no threshold could accept it, or if Whisper is to judge it and is not asked."""
    if len(acoustics.features.frames) == 0:
        return None
    speech = SpeechDetector(recogniser.vocabulary.model, acoustics.features, samples)
    found = recogniser.searcher.search(acoustics)
    if recogniser.rescorer:
        result = Verifier(recogniser.searcher, calibration).verdict(found, speech, offset=0.0)
        if needs_second_opinion(result):
            found = recogniser.rescorer.rescore(found, samples, well_heard(found, result))
    can_accept = found.rescoring if recogniser.rescorer else not winning_fragment(found)
    if not can_accept or not found.sentences[0].segments:
        return None
    return Hypothesis(found.sentences[0], found, speech)


def observed(
    guess: Hypothesis, source: str, recogniser: ConnectedRecogniser, calibration: Calibration
) -> tuple[Odds, Evidence]:
    """The odds by the sources that the `calibration` has so far, and the evidence of the next."""
    judge = Judge(recogniser.searcher, calibration)
    odds = judge.odds(guess, [name for name in judge.sources if name != source])
    return odds, judge.sources[source](guess, odds) if source in judge.sources else {}


def wrong_regions(guess: Hypothesis, said: str) -> set[Region]:
    """The words that were not said, and the gaps in which something was."""
    gaps, words = guess.regions[::2], guess.regions[1::2]
    edits = Levenshtein.editops([each.segment.word for each in words], said.split())
    wrong = {(gaps if each.tag == "insert" else words)[each.src_pos] for each in edits}
    return wrong or set(words)


def _is_right(case: Case, guess: Hypothesis) -> bool:
    words = tuple(Word(word, 0, 0) for word in guess.path.words)
    vocabulary = guess.search_result.scores.vocabulary
    return case.is_right(parsed_sentence(vocabulary, guess.path.words, words, guess.path.score))
