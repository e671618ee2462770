"""From labelled sentences and the clues of their stretches to a file of fitted numbers."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
from attrs import define, field
from tqdm import tqdm

from benchmarks.harness.corpora import SAMPLE_RATE
from benchmarks.harness.hard_cases import Case
from decoder import Word
from decoder.acoustics.interface import AcousticModel, Hearing
from decoder.audio.reading import load_audio
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.verification.calibration import FOLDER, Network, Stage
from decoder.recognition.verification.stretches import Stretch
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.paths import Path
from decoder.support.atomic import write_atomically
from training.confidence.cases import Weighted
from training.confidence.noisy_or import Sentences, Shape, Stretches, fit

Clues = Mapping[Stretch, Sequence[float]]


@define(kw_only=True)
class Label:
    """Of the best sentence for a case."""

    is_right: bool
    weight: float
    odds: dict[Stretch, float] = field(factory=dict)  # by an earlier stage, to which the next adds


def fitting_half(kinds: Iterable[Weighted]) -> Iterator[tuple[Case, float]]:
    for name, weight, cases in kinds:
        for case in tqdm(cases, desc=name, leave=False, disable=None):
            if case.is_for_fitting:
                yield case, weight


def heard(case: Case, model: AcousticModel) -> Hearing:
    hearing = model.hear()
    hearing.feed(load_audio(case.samples(), SAMPLE_RATE, model.sample_rate))
    return hearing


def label_of(path: Path, case: Case, weight: float, vocabulary: Vocabulary) -> Label:
    words = tuple(Word(word, 0, 0) for word in path.words)
    guess = parsed_sentence(vocabulary, path.words, words, path.score)
    return Label(is_right=case.is_right(guess), weight=weight)


def fit_stage(labels: Sequence[Label], clues: Sequence[Clues], shape: Shape) -> Stage:
    """On the stretches that have `clues`. The others keep the odds that they have."""

    def group(is_chosen: Callable[[Stretch], bool]) -> Stretches:
        chosen = [(n, each) for n, judged in enumerate(clues) for each in judged if is_chosen(each)]
        return Stretches(
            clues=np.array([clues[n][each] for n, each in chosen]),
            sentences=np.array([n for n, _ in chosen]),
            log_odds=np.array([labels[n].odds.get(each, 0.0) for n, each in chosen]),
        )

    doubts = [
        sum(np.logaddexp(0, odds) for each, odds in label.odds.items() if each not in judged)
        for label, judged in zip(labels, clues, strict=True)
    ]
    sentences = Sentences(
        is_right=np.array([label.is_right for label in labels]),
        weights=np.array([label.weight for label in labels]),
        doubts=np.array(doubts, float),
    )
    words, gaps = group(lambda each: bool(each.segment)), group(lambda each: not each.segment)
    word, gap = fit([words, gaps], sentences, shape)
    return Stage(word=word, gap=gap)


def stage_text(name: str, stage: Stage, word_clues: Sequence[str], gap_clues: Sequence[str]) -> str:
    """A member of a JSON object, with one line for each clue."""
    word, gap = _lines(stage.word, word_clues), _lines(stage.gap, gap_clues)
    return f'"{name}": {{\n  "word": {{\n{word}\n  }},\n  "gap": {{\n{gap}\n  }}\n}}'


def write_calibration(kind: str, stage_texts: Iterable[str]) -> None:
    write_atomically(FOLDER / f"{kind}.json", ("{" + ", ".join(stage_texts) + "}\n").encode())


def _lines(network: Network, clue_names: Sequence[str]) -> str:
    rows = zip(("bias", *clue_names, "outputs"), (*network.weights, network.outputs), strict=True)
    return ",\n".join(f'    "{name}": {json.dumps(row.round(3).tolist())}' for name, row in rows)
