"""`decoder parse`: the tree and slots of a text, or where it leaves the grammar."""

import sys
import unicodedata
from collections.abc import Iterator

import click
from lark import Token, Tree

from decoder.checking.filling import FilledGrammar
from decoder.checking.parsing import Match, parse_text
from decoder.cli.describe import describe_slot
from decoder.cli.options import grammar_arguments, json_option
from decoder.cli.terminal import print_json, print_lines
from decoder.grammar.source import suggestion
from decoder.lexicon.typed.matching import Departure
from decoder.recognition.result import plain_tree, plain_value
from decoder.support.printable import escape

_NOT_A_SENTENCE = 1  # the exit status
_WORDS_SHOWN = 30


@click.command()
@grammar_arguments
@click.argument("text", nargs=-1, required=True)
@json_option
def parse(filled: FilledGrammar, text: tuple[str, ...], as_json: bool) -> None:
    """Parse a text, or show where it leaves the grammar.

    Case, accents and ordinary punctuation in TEXT do not matter. The exit status is 0 for a
    sentence of the grammar, and otherwise 1.

    \b
    Example:
      decoder parse builtin:coffee "Get me a large latte."
    """
    typed = unicodedata.normalize("NFC", " ".join(text))
    outcome = parse_text(filled, typed)
    if as_json:
        print_json(_as_json(outcome))
    elif isinstance(outcome, Match):
        print_lines(*_describe_match(outcome))
    else:
        print_lines(*_describe_departure(outcome, typed))
    if isinstance(outcome, Departure):
        sys.exit(_NOT_A_SENTENCE)


def _as_json(outcome: Match | Departure) -> dict[str, object]:
    if isinstance(outcome, Departure):
        return {
            "status": "incomplete" if outcome.found is None else "rejected",
            "text": " ".join(outcome.accepted),
            "offset": outcome.offset,
            "found": outcome.found,
            "expected": outcome.expected,
            "could_end": outcome.could_end,
        }
    return {
        "status": "ok",
        "text": " ".join(outcome.parse.words),
        "intent": outcome.parse.intent,
        "slots": outcome.parse.slots,
        "tags": outcome.parse.tags,
        "values": plain_value(outcome.values),
        "all_slots": [
            {"name": name, "text": text, "value": plain_value(value)}
            for name, text, value in outcome.slots
        ],
        "tree": plain_tree(outcome.parse.tree),
    }


def _describe_match(match: Match) -> Iterator[str]:
    yield " ".join(match.parse.words)
    if match.parse.intent is not None:
        yield f"  [intent] {match.parse.intent}"
    if match.parse.tags:
        yield f"  [tags] {', '.join(match.parse.tags)}"
    yield from (describe_slot(*slot) for slot in match.slots)
    yield "Tree"
    yield from _tree_lines(match.parse.tree)


def _tree_lines(tree: Tree[Token]) -> Iterator[str]:
    pending: list[tuple[Tree[Token] | Token | None, str]] = [(tree, "  ")]
    while pending:
        node, indent = pending.pop()
        if isinstance(node, Tree):
            yield f"{indent}{node.data}"
            pending += [(child, f"{indent}  ") for child in reversed(node.children)]
        else:
            yield f"{indent}None" if node is None else f'{indent}{node.type} "{node}"'


def _describe_departure(departure: Departure, text: str) -> Iterator[str]:
    if departure.found is None:
        yield "The text stops before the sentence is whole."
    else:
        hint = suggestion(departure.found, departure.expected) or ""
        yield f'The text leaves the grammar at "{departure.found}". {hint}'.rstrip()
    yield f"  {text}"
    yield f"  {' ' * len(escape(text[: departure.offset]))}^"
    choices = departure.expected[:_WORDS_SHOWN]
    if hidden := len(departure.expected) - len(choices):
        choices.append(f"{hidden:,} more words")
    if departure.could_end:
        choices.append("the end of the sentence")
    yield f"Expected: {', '.join(choices) or 'nothing, until --words fills a declared category'}"
