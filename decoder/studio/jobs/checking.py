"""The jobs that follow when a grammar has been parsed, and that need its model."""

from typing import Any

from decoder.acoustics.phone_distances import phone_distances
from decoder.checking.filling import fill
from decoder.checking.report import check_grammar
from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.model_language import language_of
from decoder.studio.fields import Fields
from decoder.studio.workbench import Workbench

_SHOWN = 50  # of each kind of finding


def check(bench: Workbench, fields: Fields) -> dict[str, Any]:
    grammar, model = bench.reading(fields).grammar, bench.model(fields)
    bench.progress.warnings.clear()  # parsing has shown those of the grammar
    options = bench.options(fields)
    language = language_of(model, grammar)
    lexicon = Lexicon(model, options["lexicon"], strict=options["strict"], language=language)
    filled = fill(grammar, bench.setup.word_lists_for(grammar))
    report = check_grammar(filled, lexicon, phone_distances(model))
    count, relation = report.sentences
    return {
        "model": model.name,
        "hasProfile": bench.profile(fields).is_file(),
        "words": report.words,
        "sentences": {"count": None if count is None else float(count), "relation": relation},
        "guesses": list(report.guesses.items())[:_SHOWN],
        "guessCount": len(report.guesses),
        "close": [
            [" ".join(each.first), " ".join(each.second)] for each in report.confusions[:_SHOWN]
        ],
        "closeCount": len(report.confusions),
        "alike": [[" ".join(words) for words in pair] for pair in report.sound_alikes],
        "ambiguous": [" ".join(each.words) for each in report.ambiguities],
        "unused": report.unused_rules,
        "endless": report.endless_rules,
        "empty": report.empty_categories,
        "warnings": bench.progress.warnings,
    }


def prepare(bench: Workbench, fields: Fields) -> None:
    """Make the decoder now, so that the first recording does not wait for it."""
    bench.decoder(fields)
