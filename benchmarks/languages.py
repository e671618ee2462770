"""A head of many languages, on speech that it never heard: `python -m benchmarks.languages HEAD`.

Only the table `kept-back` may guide the choice of a head or its settings. The others are for
reporting.
"""

import json
import random
import statistics
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import click
from attrs import frozen

from benchmarks.harness.meaning import Meaning
from decoder import Decoder, Grammar, Result, read_manifest
from decoder.acoustics.models import load_model
from decoder.evaluation.wording import is_same, normalise
from decoder.languages.registry import language_named
from decoder.languages.text import only_letters
from decoder.lexicon.lexicon import Lexicon
from decoder.server.home import read_home, word_lists
from testbed.cases import JAPANESE_GRAMMARS, RECORDED_JAPANESE
from testbed.commands import folder_option, hide_notices, print_table
from testbed.training_sets import Record, language_sets

_IN_THE_MEAN = ("de-digits", "fr-drone", "es-home", "pl-home")
_COMMAND_SETS = (*_IN_THE_MEAN, "uk-digits")
_ASSIST_LANGUAGES = ("de", "es", "fr", "it", "nl")
_KEPT_BACK_LANGUAGES = ("de", "es", "fr", "it", "nl", "pl", "pt", "ru")
_CHOICES = 300
_LEAST_LETTERS = 4  # of a word that is left open
_TURNS = 3  # words of each sentence, which are left open one at a time
_SCORES = ("Right best guesses", "Right and accepted", "Wrong yet accepted")

Row = list[str]


@frozen
class _Outcome:
    is_right: bool
    is_accepted: bool


@frozen
class _Run:
    head: Path
    folder: Path
    every: int

    def model(self, language: str) -> str:
        return f"{self.head}:{language}"


@click.command()
@click.argument("head", type=click.Path(exists=True, file_okay=False, path_type=Path))
@folder_option
@click.option(
    "--table",
    "tables",
    type=click.Choice(["kept-back", "commands", "assist", "japanese"]),
    multiple=True,
    help="Print only this one.  [default: all]",
)
@click.option("--every", type=click.IntRange(1), default=1, help="Take every Nth recording.")
def main(head: Path, folder: Path, tables: Sequence[str], every: int) -> None:
    """Measure the folder HEAD, which `python -m training.head` wrote."""
    hide_notices()
    makers: dict[str, tuple[Row, Callable[[_Run], Iterator[Row]]]] = {
        "kept-back": (["One word of a sentence", "Trials", *_SCORES, "Choices"], _kept_back),
        "commands": (["Commands", "Recordings", *_SCORES, "Unlisted yet accepted"], _commands),
        "assist": (["Home Assistant (synthetic)", "Recordings", *_SCORES], _assist),
        "japanese": (["Japanese (synthetic)", "Recordings", *_SCORES], _japanese),
    }
    for name in tables or makers:
        header, rows = makers[name]
        print_table(header, rows(_Run(head, folder, every)))
        click.echo()


def _kept_back(run: _Run) -> Iterator[Row]:
    world, parts = dict(language_sets(run.folder))["world"], []
    for language in _KEPT_BACK_LANGUAGES:
        records = [each for each in world if each["language"] == language]
        lexicon = Lexicon(load_model(run.model(language)))
        words = _distinct_words(records, lexicon)
        unheard = [each for each in records if each["kept_back"]][:: run.every]
        parts.append(
            [each for record in unheard for each in _open_words(run, record, words, lexicon)]
        )
        yield [*_row(language, parts[-1]), str(min(len(words), _CHOICES))]
    yield [*_mean_row("Mean", parts), ""]


def _distinct_words(records: Sequence[Record], lexicon: Lexicon) -> list[str]:
    words = {word for each in records for word in _words_of(each) if _may_be_open(word)}
    return sorted(filter(lexicon.pronounce, words))


def _words_of(record: Record) -> list[str]:
    """They keep their ß, which folding the case would take away."""
    words = (each for each in record["text"].lower().split() if normalise(each))
    return [each.strip(".,;:!?\"'“”„«»¿¡()…") for each in words]


def _may_be_open(word: str) -> bool:
    return len(word) >= _LEAST_LETTERS and word == only_letters(word)


def _open_words(
    run: _Run, record: Record, words: Sequence[str], lexicon: Lexicon
) -> Iterator[_Outcome]:
    """The grammar is the sentence, with a list in the place of one word.

    No other word in the list can be said in the same way as the right one.
    """
    said, rng = _words_of(record), random.Random(record["text"])
    if not all(map(lexicon.pronounce, said)):
        return
    places = [place for place, word in enumerate(said) if _may_be_open(word)]
    for place in rng.sample(places, min(_TURNS, len(places))):
        sounds = set(lexicon.pronounce(said[place]))
        others = [each for each in words if sounds.isdisjoint(lexicon.pronounce(each))]
        choices = [said[place], *rng.sample(others, min(_CHOICES - 1, len(others)))]
        items = [json.dumps(word, ensure_ascii=False) for word in said]
        items[place] = "WORD"
        grammar = Grammar.from_text(f"start: {' '.join(items)}\n%declare WORD")
        decoder = Decoder(grammar, model=run.model(record["language"]), words={"WORD": choices})
        result = decoder.decode(record["audio_filepath"])
        yield _Outcome(result.slots.get("WORD") == said[place], bool(result))


def _commands(run: _Run) -> Iterator[Row]:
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
        unlisted[name] = _share([bool(half.decode(each.audio)) for each in others])
        yield [*_row(name, parts[name]), f"{unlisted[name]:.1%}"]
    mean = statistics.fmean(unlisted[name] for name in _IN_THE_MEAN)
    first_four = [parts[name] for name in _IN_THE_MEAN]
    yield [*_mean_row("Mean of the first four", first_four), f"{mean:.1%}"]


def _assist(run: _Run) -> Iterator[Row]:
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
                outcomes.append(_Outcome(meaning(result.text) == meant, bool(result)))
        everything += outcomes
        yield _row(language, outcomes)
    yield _row("All", everything)


def _japanese(run: _Run) -> Iterator[Row]:
    home, outcomes = run.folder / "japanese", []
    for name in JAPANESE_GRAMMARS:
        decoder = Decoder(home / "grammars" / f"{name}.grammar", model=run.model("ja"))
        entries = read_manifest(home / f"{name}.jsonl")
        synthetic = [each for each in entries if each.audio.name != RECORDED_JAPANESE]
        for entry in synthetic[:: run.every]:
            outcomes.append(_by_text(decoder.decode(entry.audio), entry.text, "ja"))
    yield _row("The Julius kit's grammars", outcomes)


def _by_text(result: Result, said: str, language: str) -> _Outcome:
    return _Outcome(is_same(said, result.text, language_named(language)), bool(result))


def _row(title: str, outcomes: Sequence[_Outcome]) -> Row:
    return _mean_row(title, [outcomes])


def _mean_row(title: str, parts: Sequence[Sequence[_Outcome]]) -> Row:
    """Each part counts the same, whatever its size."""
    columns = zip(*(_scores(each) for each in parts if each), strict=True)
    means = [f"{statistics.fmean(column):.1%}" for column in columns]
    return [title, str(sum(map(len, parts))), *(means or ["none"] * len(_SCORES))]


def _scores(outcomes: Sequence[_Outcome]) -> list[float]:
    return [
        _share([each.is_right for each in outcomes]),
        _share([each.is_right and each.is_accepted for each in outcomes]),
        _share([not each.is_right and each.is_accepted for each in outcomes]),
    ]


def _share(flags: Sequence[bool]) -> float:
    return statistics.fmean(flags) if flags else float("nan")


if __name__ == "__main__":
    main()
