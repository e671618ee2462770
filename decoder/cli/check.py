"""`decoder check`: the size of a grammar, and what may go wrong with it."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import click

from decoder.checking.automaton import MAX_STEPS
from decoder.checking.filling import FilledGrammar
from decoder.checking.sound_alikes import MAX_DIFFERING_WORDS
from decoder.cli.options import grammar_arguments, json_option, pronunciation_options
from decoder.cli.terminal import print_json, print_lines
from decoder.errors import LexiconError
from decoder.grammar import contents_of
from decoder.recognition.result import plain_value

if TYPE_CHECKING:
    from decoder.checking.ambiguity import Ambiguity
    from decoder.checking.report import Count, Report

_GUESSES_SHOWN = 50
_PRONUNCIATIONS_SHOWN = 200
_CONFUSIONS_SHOWN = 10
_SHORTHAND_SHOWN = 50
_READINGS_SHOWN = 4  # of each word


@click.command()
@grammar_arguments
@pronunciation_options
@json_option
def check(
    filled: FilledGrammar,
    model: str | None,
    hmm_list: Path | None,
    lexicon: Path | None,
    strict: bool,
    as_json: bool,
) -> None:
    """Measure a grammar, and look for its faults.

    Shows the first entries of each word list, and how fractions, measures and sizes are said.
    Reports symbols that have no reading, unused and endless rules, guessed pronunciations,
    sentences that sound the same, words that sound close, and sentences that fill slots in two
    ways. The exit status is 0 unless the grammar cannot be used.

    \b
    Example:
      decoder check builtin:coffee
    """
    # Late, so that --help does not wait for NumPy.
    from decoder.acoustics.models import load_model_for
    from decoder.acoustics.phone_distances import phone_distances
    from decoder.checking.report import check_grammar, check_transcribed
    from decoder.lexicon.lexicon import Lexicon
    from decoder.lexicon.model_language import language_of

    rule_set = contents_of(filled.grammar).rule_set
    acoustics = load_model_for(filled.grammar, model, hmm_list)
    try:
        language = language_of(acoustics, filled.grammar)
        pronunciations = Lexicon(acoustics, lexicon, strict=strict, language=language)
        report = check_grammar(filled, pronunciations, phone_distances(acoustics))
    except LexiconError:
        if rule_set.transcriptions and not (model or lexicon):
            _print_report(check_transcribed(filled), as_json)  # by the grammar's own phones
        raise
    _print_report(report, as_json)


def _print_report(report: Report, as_json: bool) -> None:
    if as_json:
        print_json(_as_json(report))
    else:
        print_lines(*_describe_size(report), *_describe_lists(report))
        print_lines(*_describe_readings(report), *_describe_words(report))
        print_lines(*_describe_faults(report), *_describe_pairs(report))


def _as_json(report: Report) -> dict[str, object]:
    return attrs.asdict(report, recurse=False) | {
        "states": report.states.number,
        "states_relation": report.states.relation,
        "sentences": report.sentences.number,
        "sentences_relation": report.sentences.relation,
        "word_lists": {
            name: {"size": size, "first": [plain_value(entry._asdict()) for entry in first]}
            for name, (size, first) in report.word_lists.items()
        },
        "sound_alikes": [[" ".join(words) for words in pair] for pair in report.sound_alikes],
        "confusions": [
            {
                "words": [" ".join(each.first), " ".join(each.second)],
                "distance": each.distance,
                "sentences": [" ".join(words) for words in each.sentences],
            }
            for each in report.confusions
        ],
        "ambiguities": [
            {"text": " ".join(ambiguity.words), "readings": _bracketed_readings(ambiguity)}
            for ambiguity in report.ambiguities
        ],
    }


def _describe_size(report: Report) -> Iterator[str]:
    yield f"Words      {report.words:,}"
    yield f"States     {_describe_count(report.states)}"
    yield f"Sentences  {_describe_count(report.sentences)}"
    yield f"Branching  {report.mean_branching:,.1f} on average, {report.max_branching:,} at most"


def _describe_count(count: Count) -> str:
    if count.number is None:
        return count.relation
    return f"{count.relation} {count.number:,}".removeprefix("exactly ")


def _describe_lists(report: Report) -> Iterator[str]:
    for name, (size, first) in report.word_lists.items():
        if first:
            yield f"Entries of {name}, as they will be said ({len(first)} of {size:,}):"
        for text, phones, value in first:
            yield f"  {text} [{phones}]" + ("" if value == text else f" = {value}")


def _describe_readings(report: Report) -> Iterator[str]:
    words = list(report.readings)
    if words:
        yield "Fractions, measures and sizes, as they can be said:"
    for word in words[:_SHORTHAND_SHOWN]:
        readings = report.readings[word]
        rest = ["..."] if readings[_READINGS_SHOWN:] else []
        yield f"  {word}  {' | '.join(readings[:_READINGS_SHOWN] + rest)}"
    if hidden := words[_SHORTHAND_SHOWN:]:
        yield f"  and {len(hidden):,} more, which --json lists"


def _describe_words(report: Report) -> Iterator[str]:
    words = list(report.pronunciations)
    if words:
        yield "Words, as they will be said; correct any in a file for --lexicon:"
    for word in words[:_PRONUNCIATIONS_SHOWN]:
        yield from (f"  {word} {phones}" for phones in report.pronunciations[word])
    if hidden := words[_PRONUNCIATIONS_SHOWN:]:
        yield f"  and {len(hidden):,} more, which --json lists"


def _describe_faults(report: Report) -> Iterator[str]:
    for heading, names in [
        ("Unused rules", report.unused_rules),
        ("Endless rules, which can never finish", report.endless_rules),
        ("Empty categories, left out until --words fills them", report.empty_categories),
    ]:
        if names:
            yield f"{heading}: {', '.join(names)}"
    if report.guesses:
        yield "Guessed pronunciations; correct any in a file for --lexicon:"
        for word in list(report.guesses)[:_GUESSES_SHOWN]:
            yield f"  {word} {report.guesses[word]}"
        if len(report.guesses) > _GUESSES_SHOWN:
            yield f"  and {len(report.guesses) - _GUESSES_SHOWN:,} more, which --json lists"


def _describe_pairs(report: Report) -> Iterator[str]:
    bound = f"searched up to {MAX_STEPS:,} steps and {MAX_DIFFERING_WORDS} differing words"
    extent = "searched in full" if report.sound_alikes_exhaustive else bound
    yield f"Sentences that sound the same ({extent}): {len(report.sound_alikes) or 'none'}"
    for first, second in report.sound_alikes:
        yield f"  {' '.join(first)}"
        yield f"    = {' '.join(second)}"
    yield f"Words that sound close, in the same place: {len(report.confusions) or 'none'}"
    for first, second, distance, _ in report.confusions[:_CONFUSIONS_SHOWN]:
        yield f"  {distance:.2f}  {' '.join(first)} / {' '.join(second)}"
    if hidden := report.confusions[_CONFUSIONS_SHOWN:]:
        yield f"  and {len(hidden):,} more, which --json lists"
    extent = f"{report.ambiguity_sentences_tried:,} tried"
    yield f"Sentences with two sets of slots ({extent}): {len(report.ambiguities) or 'none'}"
    for one_way, other_way in map(_bracketed_readings, report.ambiguities):
        yield f"  {one_way}"
        yield f"    or {other_way}"


def _bracketed_readings(ambiguity: Ambiguity) -> list[str]:
    """Each reading as its sentence with the slots marked, as in `play [song: yesterday]`."""
    texts = []
    for reading in ambiguity.readings:
        words = list(ambiguity.words)
        for name, start, end in sorted(reading, key=lambda span: (span.end - span.start, span)):
            words[start] = f"[{name}: {words[start]}"
            words[end - 1] += "]"
        texts.append(" ".join(words))
    return texts
