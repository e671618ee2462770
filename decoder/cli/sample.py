"""`decoder sample`: random sentences of a grammar."""

import click

from decoder.checking.filling import FilledGrammar
from decoder.cli.options import grammar_arguments, json_option
from decoder.cli.terminal import print_json, print_lines
from decoder.grammar.sampling import Sampler


@click.command()
@grammar_arguments
@click.option(
    "-n",
    "--count",
    type=click.IntRange(min=0),
    default=10,
    show_default=True,
    metavar="N",
    help="How many sentences to print.",
)
@click.option(
    "--seed", type=int, default=0, show_default=True, help="Another seed gives other sentences."
)
@json_option
def sample(filled: FilledGrammar, count: int, seed: int, as_json: bool) -> None:
    """Print random sentences of a grammar.

    Alternatives are picked in proportion to their weights.

    \b
    Example:
      decoder sample builtin:coffee --count 5 --seed 7
    """
    sampler = Sampler(filled.grammar, seed)
    for _ in range(count):
        words = sampler.sentence()
        if as_json:
            parse = filled.grammar.parse(words)
            assert parse is not None
            print_json({"text": " ".join(words), "intent": parse.intent, "slots": parse.slots})
        else:
            print_lines(" ".join(words))
