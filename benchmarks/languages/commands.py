"""Commands in several languages. Nothing may be trained, fitted or chosen on them."""

import statistics
from collections.abc import Iterator

from benchmarks.harness.meaning import Meaning
from benchmarks.languages.scores import Outcome, Row, Run, mean_row, row, share
from decoder import Decoder, Grammar, Result, read_manifest
from decoder.evaluation.wording import is_same, normalise
from decoder.languages.registry import language_named
from decoder.server.home import read_home, word_lists
from testbed.cases import JAPANESE_GRAMMARS, RECORDED_JAPANESE

_IN_THE_MEAN = ("de-digits", "fr-drone", "es-home", "pl-home")
_COMMAND_SETS = (*_IN_THE_MEAN, "uk-digits")
_ASSIST_LANGUAGES = ("de", "es", "fr", "it", "nl")


def recorded(run: Run) -> Iterator[Row]:
    """For the last column, every other sentence is left out of the grammar."""
    parts, unlisted = {}, {}
    for name in _COMMAND_SETS:
        home, language = run.folder / "languages" / name, name.partition("-")[0]
        sentences = (home / "sentences.txt").read_text("utf-8").strip().splitlines()
        entries = read_manifest(home / "manifest.jsonl")[:: run.every]
        whole, half = (Decoder(sentences[::step], model=run.model(language)) for step in (1, 2))
        parts[name] = [_by_text(whole.decode(each.audio), each.text, language) for each in entries]
        listed = {normalise(each) for each in sentences[::2]}
        others = [each for each in entries if normalise(each.text) not in listed]
        unlisted[name] = share([bool(half.decode(each.audio)) for each in others])
        run.note(language, f"recorded {'digits' if 'digits' in name else 'commands'}", parts[name])
        yield [*row(name, parts[name]), f"{unlisted[name]:.1%}"]
    mean = statistics.fmean(unlisted[name] for name in _IN_THE_MEAN)
    first_four = [parts[name] for name in _IN_THE_MEAN]
    yield [*mean_row("Mean of the first four", first_four), f"{mean:.1%}"]


def assist(run: Run) -> Iterator[Row]:
    """Right means the label's intent and slots. A label that has none is passed over."""
    folder, everything = run.folder / "languages" / "assist", []
    for language in _ASSIST_LANGUAGES:
        home = read_home(folder / f"{language}.home.json")
        meaning = Meaning(language, home)
        grammar = Grammar.from_file(f"builtin:home-assistant/{language}")
        names = word_lists(home, grammar.declared, hears_free_text=False)
        decoder, outcomes = Decoder(grammar, model=run.model(language), words=names), []
        for entry in read_manifest(folder / f"{language}.jsonl")[:: run.every]:
            if meant := meaning(entry.text):
                result = decoder.decode(entry.audio)
                outcomes.append(Outcome(meaning(result.text) == meant, result))
        run.note(language, "synthetic commands", outcomes)
        everything += outcomes
        yield row(language, outcomes)
    yield row("All", everything)


def japanese(run: Run) -> Iterator[Row]:
    home, outcomes = run.folder / "japanese", []
    for name in JAPANESE_GRAMMARS:
        decoder = Decoder(home / "grammars" / f"{name}.grammar", model=run.model("ja"))
        entries = read_manifest(home / f"{name}.jsonl")
        synthetic = [each for each in entries if each.audio.name != RECORDED_JAPANESE]
        for entry in synthetic[:: run.every]:
            outcomes.append(_by_text(decoder.decode(entry.audio), entry.text, "ja"))
    run.note("ja", "synthetic sentences", outcomes)
    yield row("The Julius kit's grammars", outcomes)


def _by_text(result: Result, said: str, language: str) -> Outcome:
    return Outcome(is_same(said, result.text, language_named(language)), result)
