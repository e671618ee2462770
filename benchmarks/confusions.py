"""Whether `decoder check` foresees real mistakes: `python -m benchmarks.confusions`."""

import time
from collections import Counter
from pathlib import Path

import click
import jiwer

from benchmarks.harness.names import made_up_names
from benchmarks.harness.whole_process import ROOT
from decoder import Decoder, Grammar
from decoder.acoustics.models import load_model
from decoder.acoustics.phone_distances import phone_distances
from decoder.checking.filling import FilledGrammar, fill
from decoder.checking.report import check_grammar
from decoder.evaluation.wording import comparable
from decoder.lexicon.lexicon import Lexicon
from testbed.cases import held_out_corpus
from testbed.commands import folder_option, print_table
from testbed.corpora import Corpus

_NAMES = 10_000

Pair = frozenset[str]


def substitutions(corpus: Corpus, model: str) -> Counter[Pair]:
    """In the best guesses, accepted or not."""
    decoder, found = Decoder(corpus.lark_grammar, model=model, reject=False), Counter()
    for entry in corpus.entries:
        aligned = jiwer.process_words(*comparable(entry.text, decoder.decode(entry.audio).text))
        said, heard = aligned.references[0], aligned.hypotheses[0]
        for chunk in aligned.alignments[0]:
            if chunk.type == "substitute":
                ones = said[chunk.ref_start_idx : chunk.ref_end_idx]
                found.update(map(frozenset, zip(ones, heard[chunk.hyp_start_idx :], strict=False)))
    return found


def named_pairs(filled: FilledGrammar, name: str) -> set[Pair]:
    model = load_model(name)
    report = check_grammar(filled, Lexicon(model), phone_distances(model))
    return {frozenset(" ".join(words) for words in each[:2]) for each in report.confusions}


def _row(corpus: Corpus, model: str) -> list[str]:
    grammar = Grammar.from_file(corpus.lark_grammar)
    named, real = named_pairs(fill(grammar, {}), model), substitutions(corpus, model)
    possible = len(grammar.words) * (len(grammar.words) - 1) // 2
    foreseen = sum(real[pair] for pair in named)
    return [
        corpus.name,
        f"{len(named):,} of {possible:,}",
        f"{foreseen / max(real.total(), 1):.0%} ({foreseen} of {real.total()})",
    ]


@click.command()
@folder_option
@click.option("--model", default="en-us", show_default=True)
def main(folder: Path, model: str) -> None:
    """Print how many substitutions lie among the named pairs, and the time for a long list."""
    corpora = (held_out_corpus(name, folder) for name in ("census", "digits", "commands"))
    header = ["Corpus", "Pairs named", "Real substitutions among them"]
    print_table(header, (_row(corpus, model) for corpus in corpora))
    grammar = Grammar.from_file(ROOT / "examples/grammars/call.lark")
    started = time.process_time()
    named_pairs(fill(grammar, {"CONTACT": made_up_names(_NAMES, seed=0)}), model)
    click.echo(
        f"\nThe whole check of {_NAMES:,} names takes {time.process_time() - started:.1f} CPU s."
    )


if __name__ == "__main__":
    main()
