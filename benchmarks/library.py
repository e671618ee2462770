"""The library's rules on real speech: `python -m benchmarks.library`.

Each rule hears those recordings of held-out speakers whose label it parses.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from benchmarks.rejection import Row, share
from decoder import Decoder, Grammar
from testbed.cases import Case, Cases, held_out
from testbed.commands import folder_option, print_table
from testbed.corpora import SAMPLE_RATE

_MODELS = ("en-us", "en-neural")
_RULES = (
    ("spelling", "spelling", "census"),
    ("dates", "day", "census"),
    ("money", "amount", "census"),
    ("telephone", "phone_number", "census"),
    ("digit_strings", "digits_5_to_7", "census"),
    ("digit_strings", "digits_4", "accents"),
    ("yes_no", "yes_no", "commands"),
)


def _right_and_wrong(grammar: Grammar, rule: str, cases: Sequence[Case], model: str) -> str:
    decoder = Decoder(grammar, model=model)
    results = [(decoder.decode(each.samples(), SAMPLE_RATE), each.entry.text) for each in cases]
    verdicts = [
        result.values[rule] == grammar.parse(text).values[rule]
        for result, text in results
        if result
    ]
    return "; ".join(share(verdicts.count(each), len(cases)) for each in (True, False))


def _rows(cases: Cases) -> Iterator[Row]:
    for name, rule, corpus in _RULES:
        grammar = Grammar.from_file(f"builtin:{name}", rule)
        said = [each for each in held_out(cases.corpus(corpus)) if grammar.parse(each.entry.text)]
        figures = (_right_and_wrong(grammar, rule, said, model) for model in _MODELS)
        yield [f"`{name}.{rule}`", f"{len(said)} of {corpus}", *figures]


@click.command()
@folder_option
def main(folder: Path) -> None:
    """Each cell has the shares with the right value, and with a wrong one, that were accepted."""
    print_table(["Rule", "Recordings", *(f"`{each}`" for each in _MODELS)], _rows(Cases(folder)))


if __name__ == "__main__":
    main()
