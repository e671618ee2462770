"""The grammars and recordings on which searches are compared."""

from pathlib import Path

import click
from attrs import frozen

from decoder.audio.manifest import Entry, read_manifest
from testbed.corpora import load_corpus

BENCHMARKS = Path(__file__).resolve().parents[1]

model_option = click.option(
    "--model", default="en-us", show_default=True, help="The acoustic model for English."
)
every_option = click.option(
    "--every",
    type=click.IntRange(min=1),
    default=16,
    show_default=True,
    metavar="N",
    help="Take every Nth recording of a recorded corpus.",
)


@frozen
class Task:
    name: str
    grammar: Path
    entries: list[Entry]
    model: Path | str | None = None  # US English by default
    lexicon: Path | None = None

    @property
    def title(self) -> str:
        return f"{self.name}, {len(self.entries)} recordings"


def phrase_task() -> Task:
    entries = read_manifest(BENCHMARKS / "synthetic_phrases" / "manifest.jsonl")
    return Task("phrases (synthetic)", BENCHMARKS / "grammars" / "phrases.lark", entries)


def bunsetsu_task(model: Path) -> Task:
    entries = read_manifest(BENCHMARKS / "synthetic_bunsetsu" / "manifest.jsonl")
    grammar = BENCHMARKS / "grammars" / "bunsetsu.lark"
    return Task("bunsetsu (synthetic)", grammar, entries, model, grammar.with_suffix(".dict"))


def corpus_task(name: str, folder: Path, every: int) -> Task:
    corpus = load_corpus(name, folder, every)
    return Task(name, corpus.lark_grammar, corpus.entries)
