"""Fit the confidence on half the speakers, and write its numbers into the package.

Run `python -m benchmarks.fit_confidence KIND` after any change to the scores or to the clues.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import click
import numpy as np
from attrs import define, evolve, field
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from benchmarks import fitting_cases
from benchmarks.corpora import SAMPLE_RATE
from benchmarks.hard_cases import Case, Cases
from benchmarks.noisy_or import Sentences, Shape, Stretches, fit
from benchmarks.tasks import folder_option
from decoder import Word
from decoder.acoustics.interface import AcousticModel, Acoustics
from decoder.audio.reading import Samples, load_audio
from decoder.recognition.decoder import recogniser_of
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.verification.calibration import FOLDER, Network, Stage
from decoder.recognition.verification.confidence import network_for, worth_challenging
from decoder.recognition.verification.rivals import RivalClues, rivals_of
from decoder.recognition.verification.stretches import GapClues, Stretch, WordClues, stretches_of
from decoder.recognition.verification.verdict import winning_fragment
from decoder.support.atomic import write_atomically

# Only mixtures have enough cases, of enough grammars, for more than a weighted sum.
KINDS = {
    "mixtures": (fitting_cases.for_mixtures, Shape(units=6, members=3, decay=4.0)),
    "templates": (fitting_cases.for_templates, Shape(units=0, members=1, decay=3.0)),
    "tokens": (fitting_cases.for_tokens, Shape(units=0, members=1, decay=1.0)),
}


@define(kw_only=True)
class Example:
    """The best sentence for a case."""

    is_right: bool
    weight: float
    stretches: list[Stretch]
    model: AcousticModel
    acoustics: Acoustics
    samples: Samples
    odds: dict[Stretch, float] = field(factory=dict)  # by the first stage


def example_of(case: Case, weight: float) -> Example | None:
    """None if no threshold could accept it."""
    recogniser = recogniser_of(case.decoder())
    vocabulary, model = recogniser.vocabulary, recogniser.vocabulary.model
    hearing = model.hear()
    hearing.feed(load_audio(case.samples(), SAMPLE_RATE, model.sample_rate))
    acoustics = hearing.finish()
    if len(acoustics.features.frames) == 0:
        return None
    findings = recogniser.searcher.search(acoustics)
    if winning_fragment(findings) or not findings.sentences[0].segments:
        return None
    path = findings.sentences[0]
    guess = parsed_sentence(vocabulary, tuple(Word(word, 0, 0) for word in path.words), path.score)
    return Example(
        is_right=case.is_right(guess),
        weight=weight,
        stretches=stretches_of(path, findings, vocabulary),
        model=model,
        acoustics=acoustics,
        samples=hearing.samples,
    )


def fit_first_stage(examples: Sequence[Example], shape: Shape) -> Stage:
    clues = [{each: each.clues for each in example.stretches} for example in examples]
    stage = _fit_stage(examples, clues, shape)
    for example in examples:
        for each in example.stretches:
            example.odds[each] = network_for(each, stage).log_odds(each.clues)
    return stage


def clues_with_rivals(example: Example) -> dict[Stretch, Sequence[float]]:
    rivals = rivals_of(example.model)
    return {
        each: (*each.clues, *rivals.challenge(each, example.acoustics, example.samples))
        for each in (worth_challenging(example.odds) if rivals else ())
    }


def _fit_stage(
    examples: Sequence[Example], clues: Sequence[Mapping[Stretch, Sequence[float]]], shape: Shape
) -> Stage:
    """On the stretches that have `clues`. The others keep the odds that they have."""

    def group(is_chosen: Callable[[Stretch], bool]) -> Stretches:
        chosen = [(n, each) for n, judged in enumerate(clues) for each in judged if is_chosen(each)]
        return Stretches(
            clues=np.array([clues[n][each] for n, each in chosen]),
            sentences=np.array([n for n, _ in chosen]),
            log_odds=np.array([examples[n].odds.get(each, 0.0) for n, each in chosen]),
        )

    doubts = [
        sum(np.logaddexp(0, odds) for each, odds in example.odds.items() if each not in judged)
        for example, judged in zip(examples, clues, strict=True)
    ]
    sentences = Sentences(
        is_right=np.array([example.is_right for example in examples]),
        weights=np.array([example.weight for example in examples]),
        doubts=np.array(doubts, float),
    )
    words, gaps = group(lambda each: bool(each.segment)), group(lambda each: not each.segment)
    word, gap = fit([words, gaps], sentences, shape)
    return Stage(word=word, gap=gap)


def write_calibration(kind: str, stages: Mapping[str, Stage]) -> None:
    """As JSON with one line for each clue."""
    blocks = []
    for name, stage in stages.items():
        more = RivalClues._fields if name == "second" else ()
        word = _lines(stage.word, WordClues._fields + more)
        gap = _lines(stage.gap, GapClues._fields + more)
        blocks.append(f'"{name}": {{\n  "word": {{\n{word}\n  }},\n  "gap": {{\n{gap}\n  }}\n}}')
    write_atomically(FOLDER / f"{kind}.json", ("{" + ", ".join(blocks) + "}\n").encode())


def _lines(network: Network, clue_names: Sequence[str]) -> str:
    rows = zip(("bias", *clue_names, "outputs"), (*network.weights, network.outputs), strict=True)
    return ",\n".join(f'    "{name}": {json.dumps(row.round(3).tolist())}' for name, row in rows)


def _examples(kinds: Iterable[fitting_cases.Weighted]) -> Iterator[Example]:
    for name, weight, cases in kinds:
        for case in tqdm(cases, desc=name, leave=False, disable=None):
            if case.is_for_fitting and (example := example_of(case, weight)):
                yield example


@click.command()
@click.argument("kind", type=click.Choice(list(KINDS)))
@folder_option
def main(kind: str, folder: Path) -> None:
    """Fit the confidence for one KIND of scores. `tokens` needs the neural extra."""
    cases_for, shape = KINDS[kind]
    with threadpool_limits(limits=1):
        examples = list(_examples(cases_for(Cases(folder))))
        stages = {"first": fit_first_stage(examples, shape)}
        clues = [clues_with_rivals(each) for each in tqdm(examples, leave=False, disable=None)]
        if any(clues):
            stages["second"] = _fit_stage(examples, clues, evolve(shape, units=0, members=1))
    write_calibration(kind, stages)
    click.echo(f"Fitted on {len(examples)} sentences. Run benchmarks.rejection to see the others.")


if __name__ == "__main__":
    main()
