"""Word errors on census with a bigram from other speakers: `python -m benchmarks.bigram`."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from pathlib import Path

import click
from attrs import evolve

from benchmarks.harness.trial import CellDecoder, run_trials
from decoder import Grammar, NGram
from decoder.evaluation.scores import TextScore
from decoder.grammar.constraints.arpa import Arpa
from testbed.commands import folder_option
from testbed.corpora import Corpus, load_corpus, speakers_of

_WEIGHTS = (2.0, 4.0, 6.0)
_DISCOUNT = 0.75  # taken from each bigram's count; the customary value, not tuned


@click.command()
@folder_option
@click.option(
    "--weight",
    "weights",
    type=click.FloatRange(min=0),
    multiple=True,
    default=_WEIGHTS,
    show_default=True,
    help="A weight of the bigram. May be repeated.",
)
def main(folder: Path, weights: tuple[float, ...]) -> None:
    """Print word errors without and with the bigram, as a Markdown table."""
    first, second = _split_by_speaker(folder)
    vocabulary = Grammar.from_file(first.lark_grammar).words
    labels = ["grammar alone", *(f"bigram, weight {weight:g}" for weight in weights)]
    scores = [TextScore() for _ in labels]
    for training, test in [(first, second), (second, first)]:
        bigram = estimate_bigram((entry.text or "" for entry in training.entries), vocabulary)
        weighted = [[NGram(bigram, weight)] for weight in weights]
        decoders = [CellDecoder(test, constraints=each, reject=False) for each in [[], *weighted]]
        trials = run_trials(test, decoders)
        for score, trial in zip(scores, trials, strict=True):
            for entry, heard in zip(test.entries, trial.answers, strict=True):
                score.add(entry.text or "", heard.text)
    _print_table(labels, scores)


def estimate_bigram(sentences: Iterable[str], vocabulary: Iterable[str]) -> Arpa:
    """Absolute discounting, interpolated with a unigram that adds one to every count."""
    followers: defaultdict[str, Counter[str]] = defaultdict(Counter)
    counts = Counter([*vocabulary, "</s>"])
    for sentence in sentences:
        for before, word in pairwise(["<s>", *sentence.split(), "</s>"]):
            followers[before][word] += 1
            counts[word] += 1
    unigram = {word: count / counts.total() for word, count in counts.items()}

    model = Arpa(order=2)
    model.log_probabilities[("<s>",)] = -math.inf
    for word, probability in unigram.items():
        model.log_probabilities[(word,)] = math.log(probability)
    for before, seen in followers.items():
        backoff = _DISCOUNT * len(seen) / seen.total()
        model.log_backoffs[(before,)] = math.log(backoff)
        for word, count in seen.items():
            probability = (count - _DISCOUNT) / seen.total() + backoff * unigram[word]
            model.log_probabilities[before, word] = math.log(probability)
    return model


def _split_by_speaker(folder: Path) -> tuple[Corpus, Corpus]:
    """Two halves of census, which take the speakers in turn by name."""
    corpus = load_corpus("census", folder)
    speakers = list(speakers_of(corpus).values())
    first, second = (evolve(corpus, entries=[*chain(*speakers[at::2])]) for at in (0, 1))
    return first, second


def _print_table(labels: Sequence[str], scores: Sequence[TextScore]) -> None:
    click.echo("| Language | Word errors | Substituted | Deleted | Inserted | Sentences correct |")
    click.echo("| --- | --- | --- | --- | --- | --- |")
    for label, score in zip(labels, scores, strict=True):
        click.echo(
            f"| {label} | {score.word_error_rate:.1%} ({score.word_errors} of {score.words}) "
            f"| {score.substitutions} | {score.deletions} | {score.insertions} "
            f"| {score.sentence_accuracy:.1%} |"
        )


if __name__ == "__main__":
    main()
