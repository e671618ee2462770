"""Decoding with and without a speaker's profile: `python -m benchmarks.adaptation`.

Each speaker teaches with their first recordings, and is tested on the rest. A profile that `adapt`
refuses is not used.
"""

import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
from attrs import define, field
from threadpoolctl import threadpool_limits

from decoder import AudioError, Decoder, Entry, Grammar, ModelError, adapt
from decoder.evaluation.noise import Noise, load_noise
from decoder.evaluation.scores import TextScore
from testbed.commands import folder_option, hide_notices, print_table
from testbed.corpora import SAMPLE_RATE, Pcm, load_corpus, read_pcm, speakers_of

_DIGIT_TAKES = 2
_CENSUS_SENTENCES = 5
_SNR = 12  # dB
_FOREIGN = ", to a grammar of yes and no"  # where nothing can be right

Split = tuple[list[Entry], list[Entry]]  # of one speaker: those that teach, and those tested


@define
class Tally:
    guesses: TextScore = field(factory=TextScore)
    right: int = 0
    wrong: int = 0
    seconds: float = 0.0

    def hear(self, decoder: Decoder, text: str, samples: Pcm) -> None:
        start = time.process_time()
        result = decoder.decode(samples, SAMPLE_RATE)
        self.seconds += time.process_time() - start
        self.guesses.add(text, result.text)
        self.right += bool(result) and result.text == text
        self.wrong += bool(result) and result.text != text


def splits(name: str, folder: Path) -> Iterator[Split]:
    for own in speakers_of(load_corpus(name, folder)).values():
        if name == "digits":
            taught = [each for each in own if int(each.audio.stem.split("_")[2]) < _DIGIT_TAKES]
        else:
            taught = own[:_CENSUS_SENTENCES]
        if tested := [each for each in own if each not in taught]:
            yield taught, tested


def try_speaker(
    grammar: Path, split: Split, folder: Path, noise: Noise
) -> tuple[bool, dict[str, list[Tally]]]:
    """Whether there was a profile, and for each condition the tallies without and with it."""
    taught, tested = split
    profile: Path | None = Path(tempfile.mkdtemp(dir=folder)) / "speaker"
    try:
        adapt(profile, Decoder(grammar), [(each.text, each.audio) for each in taught])
    except (AudioError, ModelError):
        profile = None
    conditions = {"": (grammar, None), f", {_SNR} dB of kitchen noise": (grammar, noise)}
    if grammar.stem == "digits":
        conditions[_FOREIGN] = (Grammar.from_file("builtin:yes_no"), None)
    tallies = defaultdict(lambda: [Tally(), Tally()])
    for condition, (language, added) in conditions.items():
        decoders = [Decoder(language, speaker=each) for each in (None, profile)]
        for entry in tested:
            samples = read_pcm(entry, added)
            for tally, decoder in zip(tallies[condition], decoders, strict=True):
                tally.hear(decoder, entry.text, samples)
    return profile is not None, tallies


def row(title: str, speakers: Sequence[list[Tally]]) -> list[str]:
    before, after = zip(*speakers, strict=True)
    words = sum(each.guesses.words for each in before)
    sentences = sum(each.guesses.sentences for each in before)

    def change(count, total: int) -> str:
        return " → ".join(f"{sum(map(count, side)) / total:.1%}" for side in (before, after))

    rises = [new.guesses.word_error_rate - old.guesses.word_error_rate for old, new in speakers]
    hits = [
        change(lambda each: each.guesses.word_errors, words),
        f"{sum(rise > 0.01 for rise in rises)} of {len(rises)}",
        change(lambda each: each.right, sentences),
    ]
    return [
        title,
        *([""] * len(hits) if title.endswith(_FOREIGN) else hits),
        change(lambda each: each.wrong, sentences),
        f"{sum(each.seconds for each in after) / sum(each.seconds for each in before):.2f}",
    ]


def rows(name: str, folder: Path) -> Iterator[list[str]]:
    noise = Noise(load_noise(folder / "noise" / "kitchen.flac"), _SNR)
    grammar = load_corpus(name, folder).lark_grammar
    with tempfile.TemporaryDirectory() as profiles:
        chosen = splits(name, folder)
        saved, results = zip(
            *(try_speaker(grammar, split, Path(profiles), noise) for split in chosen), strict=True
        )
    for condition in results[0]:
        yield [*row(f"{name}{condition}", [each[condition] for each in results]), str(sum(saved))]


@click.command(help=__doc__)
@folder_option
def main(folder: Path) -> None:
    hide_notices()
    header = [
        "Corpus",
        "Word errors",
        "Speakers worse",
        "Right",
        "Wrong yet accepted",
        "CPU",
        "Profiles saved",
    ]
    with threadpool_limits(1):
        print_table(header, (r for name in ("digits", "census") for r in rows(name, folder)))


if __name__ == "__main__":
    main()
