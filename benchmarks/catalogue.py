"""The names of catalogues, and the rules for orders: `python -m benchmarks.catalogue`.

The speech is synthetic, except in the row for census. It needs `pip install piper-tts`.
"""

import csv
import functools
import itertools
import random
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click
import soundfile

from benchmarks.harness.orders import random_code, random_month, random_quantity
from benchmarks.harness.synthetic_voices import VOICES, recording_of
from benchmarks.harness.timing import cpu_seconds
from benchmarks.rejection import Row, share
from decoder import Decoder, Grammar
from decoder.audio.samples import Samples
from decoder.grammar.word_list import Entries
from testbed.cases import Cases, held_out
from testbed.commands import folder_option, hide_notices, print_table
from testbed.corpora import SAMPLE_RATE

_MODEL = "en-neural"
_NAMES = Path(__file__).with_name("catalogue.csv")
_PICKING = 'start: "pick" PRODUCT\n%declare PRODUCT'
_SENTENCES = 45  # for each row of a rule
_LARGE_CATALOGUE = 10_000
_RULES: Sequence[tuple[str, str, Callable[[random.Random], tuple[str, object]]]] = (
    ("codes.code", ", letters by name", functools.partial(random_code, in_nato=False)),
    ("codes.code", ", NATO alphabet", functools.partial(random_code, in_nato=True)),
    ("quantities.quantity", "", random_quantity),
    ("dates.month_year", "", random_month),
)


class _Trial(NamedTuple):
    samples: Samples
    value: object  # what the slot should hold


def _spoken(sentences: Iterable[tuple[str, object]]) -> Iterator[_Trial]:
    """The voices take turns."""
    for (text, value), voice in zip(sentences, itertools.cycle(VOICES)):
        # The synthesiser would read the letter as the article.
        path = recording_of(re.sub(r"\bA\b", "eigh", text), voice)
        yield _Trial(soundfile.read(path, dtype="float32")[0], value)


def _row(title: str, decoder: Decoder, slot: str, trials: Iterable[_Trial]) -> Row:
    results = [(decoder.decode(samples, SAMPLE_RATE), value) for samples, value in trials]
    verdicts = [result.values[slot] == value for result, value in results if result]
    shares = (share(verdicts.count(each), len(results)) for each in (True, False))
    return [title, str(len(results)), *shares]


def _products() -> list[dict[str, str]]:
    with _NAMES.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _picker(entries: Entries) -> Decoder:
    return Decoder(Grammar.from_text(_PICKING), model=_MODEL, words={"PRODUCT": entries})


def _name_rows() -> Iterator[Row]:
    """One list holds the names of all the trades."""
    listed = [each for each in _products() if each["listed"] == "yes"]
    decoder = _picker([each["name"] for each in listed])
    groups: dict[str, list[dict[str, str]]] = {}
    for product in listed:
        groups.setdefault(f"Names of {product['trade']}", []).append(product)
    groups["Sizes that the list lacks"] = [each for each in _products() if each not in listed]
    trials = {
        title: list(_spoken((f"pick {each['said']}", each["name"]) for each in products))
        for title, products in groups.items()
    }
    yield from (_row(title, decoder, "PRODUCT", each) for title, each in trials.items())

    decoder = _picker({each["said"]: each["name"] for each in listed})
    *known, lacking = trials.values()
    yield _row("All names, from a list in words", decoder, "PRODUCT", itertools.chain(*known))
    yield _row("Sizes that the list in words lacks", decoder, "PRODUCT", lacking)


def _grammar_of(rule: str) -> tuple[Grammar, str]:
    name, _, slot = rule.partition(".")
    return Grammar.from_file(f"builtin:{name}", slot), slot


def _rule_rows() -> Iterator[Row]:
    for rule, remark, invent in _RULES:
        (grammar, slot), chance = _grammar_of(rule), random.Random(rule + remark)
        trials = _spoken(invent(chance) for _ in range(_SENTENCES))
        yield _row(f"`{rule}`{remark}", Decoder(grammar, model=_MODEL), slot, trials)


def _census_row(cases: Cases) -> Row:
    grammar, slot = _grammar_of("codes.code")
    parsed = ((each, grammar.parse(each.said)) for each in held_out(cases.corpus("census")))
    trials = (_Trial(case.samples(), parse.values[slot]) for case, parse in parsed if parse)
    title = "`codes.code`, real speakers of census"
    return _row(title, Decoder(grammar, model=_MODEL), slot, trials)


def _loading_row() -> Row:
    """The listed names again and again, with other numbers in them."""
    chance, names = random.Random(0), set[str]()
    patterns = [each["name"] for each in _products()]
    while len(names) < _LARGE_CATALOGUE:
        name = chance.choice(patterns)
        names.add(
            re.sub(r"(?<![/0-9])[0-9]+(?![/0-9])", lambda _: str(chance.randint(1, 200)), name)
        )
    decoder = _picker(patterns)
    decode = functools.partial(decoder.decode, "examples/audio/call.flac")
    decode()
    steps = (functools.partial(decoder.set_words, "PRODUCT", sorted(names)), decode, decode)
    return [f"{len(names):,}", *(f"{cpu_seconds(step):.2f}" for step in steps)]


@click.command()
@folder_option
def main(folder: Path) -> None:
    """Print the shares of right and wrong answers that were accepted, and the time to load."""
    hide_notices()
    rows = itertools.chain(_name_rows(), _rule_rows(), map(_census_row, [Cases(folder)]))
    print_table(["Speech", "Sentences", "Right and accepted", "Wrong and accepted"], rows)
    click.echo()
    header = ["Names", "`set_words`, s", "First decode after it, s", "Second decode, s"]
    print_table(header, [_loading_row()])


if __name__ == "__main__":
    main()
