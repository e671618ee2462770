"""Decoding the fitting cases, and keeping what each stage of the confidence would see."""

import zlib
from collections.abc import Iterable, Iterator

from attrs import frozen

from decoder import Word
from decoder.acoustics.interface import AcousticModel, Acoustics
from decoder.audio.reading import load_audio
from decoder.audio.samples import Samples
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.verification.regions import Region, regions_of
from decoder.recognition.verification.speech import SpeechDetector
from decoder.recognition.verification.verdict import winning_fragment
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path
from testbed.cases import Case
from testbed.corpora import SAMPLE_RATE
from training.confidence.fitting import Label, Weighted


@frozen(kw_only=True)
class Example:
    label: Label
    regions: list[Region]
    acoustics: Acoustics
    speech: SpeechDetector


@frozen
class Trial:
    kind: str
    weight: float
    case: Case

    def label_of(self, path: Path, vocabulary: Vocabulary) -> Label:
        words = tuple(Word(word, 0, 0) for word in path.words)
        guess = parsed_sentence(vocabulary, path.words, words, path.score)
        return Label(kind=self.kind, is_right=self.case.is_right(guess), weight=self.weight)


class Ear:
    """Many cases differ only in their grammar, so it remembers what it has heard."""

    def __init__(self) -> None:
        self._heard: dict[tuple[AcousticModel, int], tuple[Acoustics, Samples]] = {}

    def hear(self, case: Case, model: AcousticModel) -> tuple[Acoustics, Samples]:
        samples = load_audio(case.samples(), SAMPLE_RATE, model.sample_rate)
        key = (model, zlib.crc32(samples.tobytes()))
        if key not in self._heard:
            acoustic_stream = model.hear()
            acoustic_stream.feed(samples)
            self._heard[key] = acoustic_stream.finish(), samples
        return self._heard[key]


def trials_of(kinds: Iterable[Weighted], every: int = 1) -> Iterator[Trial]:
    """Taking only `every` so manyth case leaves the weight of each kind as it is."""
    for name, weight, cases in kinds:
        chosen = list(cases)[::every]
        yield from (Trial(name, weight / len(chosen), case) for case in chosen)


def example_of(trial: Trial, ear: Ear) -> Example | None:
    """None if no threshold could accept it."""
    recogniser = recogniser_of(trial.case.decoder())
    vocabulary = recogniser.vocabulary
    acoustics, samples = ear.hear(trial.case, vocabulary.model)
    if len(acoustics.features.frames) == 0:
        return None
    search_result = recogniser.searcher.search(acoustics)
    if winning_fragment(search_result) or not search_result.sentences[0].segments:
        return None
    path = search_result.sentences[0]
    return Example(
        label=trial.label_of(path, vocabulary),
        regions=regions_of(path, search_result, vocabulary),
        acoustics=acoustics,
        speech=SpeechDetector(vocabulary.model, acoustics.features, samples),
    )
