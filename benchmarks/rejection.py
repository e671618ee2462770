"""What rejection turns away and what it costs: `python -m benchmarks.rejection`."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import click
from attrs import define, field
from threadpoolctl import threadpool_limits

from benchmarks.corpora import MEASURES, SAMPLE_RATE, Corpus, Pcm, load_corpus, read_pcm
from benchmarks.tasks import folder_option, print_table
from decoder import Decoder
from decoder.audio.manifest import Entry
from decoder.evaluation.rejection_score import RejectionScore
from decoder.evaluation.scores import is_right

YES_NO = Path(__file__).resolve().parents[1] / "examples" / "grammars" / "yes_no.lark"
NOISE_SECONDS = 3

# What is played, and the grammar that should turn it away.
FOREIGN_TRIALS = (
    ("census", "coffee"),
    ("coffee", "digits"),
    ("coffee", "yes/no"),
    ("digits", "yes/no"),
    ("kitchen noise", "coffee"),
    ("kitchen noise", "census"),
    ("kitchen noise", "digits"),
    ("kitchen noise", "yes/no"),
)


@define
class OwnSpeech:
    """A corpus heard through its own grammar."""

    score: RejectionScore = field(factory=RejectionScore)
    right_without_rejection: int = 0

    @property
    def lost(self) -> int:
        return self.right_without_rejection - self.score.right.accepted


def hear_own_speech(corpus: Corpus) -> OwnSpeech:
    wary, trusting = Decoder(corpus.lark_grammar), Decoder(corpus.lark_grammar, reject=False)
    own = OwnSpeech()
    for entry in corpus.entries:
        samples = read_pcm(entry)
        result = wary.decode(samples, SAMPLE_RATE)
        guesses = own.score.right if is_right(entry, result) else own.score.wrong
        guesses.add(result)
        # An `incomplete` or `silence` result hides the best sentence, which may have been right.
        own.right_without_rejection += is_right(
            entry, result or trusting.decode(samples, SAMPLE_RATE)
        )
    return own


def noise_stretches(folder: Path) -> list[Pcm]:
    noise = read_pcm(Entry(folder / "noise" / "kitchen.flac"))
    length = NOISE_SECONDS * SAMPLE_RATE
    starts = range(0, len(noise) - length + 1, SAMPLE_RATE)
    return [noise[start : start + length] for start in starts]


def false_accept_rows(corpora: dict[str, Corpus], noise: list[Pcm]) -> Iterator[list[str]]:
    grammars = {name: corpus.lark_grammar for name, corpus in corpora.items()} | {"yes/no": YES_NO}
    for sound, grammar in FOREIGN_TRIALS:
        recordings: Iterable[Pcm] = noise
        if sound in corpora:
            recordings = map(read_pcm, corpora[sound].entries)
        decoder = Decoder(grammars[grammar])
        accepted = [bool(decoder.decode(samples, SAMPLE_RATE)) for samples in recordings]
        yield [
            f"{sound} accepted by the {grammar} grammar",
            share(sum(accepted), len(accepted)),
        ]


def loss_row(name: str, own: OwnSpeech) -> list[str]:
    lost = share(own.lost, own.right_without_rejection)
    return [f"right {name} sentences lost to rejection", lost]


def confidence_row(name: str, score: RejectionScore) -> list[str]:
    means = [
        f"{figure(guesses.mean_confidence)} ({len(guesses.confidences)})"
        for guesses in (score.right, score.wrong)
    ]
    return [name, *means, figure(score.auc_against_wrong)]


def share(part: int, whole: int) -> str:
    return f"{part / whole:.1%} ({part} of {whole})" if whole else "-"


def figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


@click.command()
@folder_option
@click.option(
    "--every",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Take every Nth recording, for a quick look.",
)
def main(folder: Path, every: int) -> None:
    """Print false accepts, right sentences lost, and how confidence tells right from wrong."""
    corpora = {name: load_corpus(name, folder, every) for name in MEASURES}
    with threadpool_limits(limits=1):
        heard = {name: hear_own_speech(corpus) for name, corpus in corpora.items()}
        rows = list(false_accept_rows(corpora, noise_stretches(folder)[::every]))
    rows.extend(loss_row(name, own) for name, own in heard.items())
    print_table(["With defaults", "Measured"], rows)
    click.echo()
    print_table(
        ["Corpus", "Mean confidence, right", "Mean confidence, wrong", "Area under ROC"],
        (confidence_row(name, own.score) for name, own in heard.items()),
    )


if __name__ == "__main__":
    main()
