"""Read sentences by the kept-back speakers. The grammar has a long list in place of one word."""

import json
import random
from collections.abc import Iterable, Iterator, Sequence

from benchmarks.languages.scores import Outcome, Row, Run, mean_row, row
from decoder import Decoder, Grammar
from decoder.acoustics.models import load_model
from decoder.languages.text import only_letters
from decoder.lexicon.lexicon import Lexicon
from testbed.training_sets import Record, language_groups, language_sets, without_punctuation

_EIGHT = ("de", "es", "fr", "it", "nl", "pl", "pt", "ru")
_CHOICES = 300
_LEAST_LETTERS = 4  # of a word that is left open
_TURNS = 6  # words of each sentence at most, which are left open one at a time


def rows(run: Run) -> Iterator[Row]:
    world, groups = dict(language_sets(run.folder))["world"], language_groups(run.folder)
    others = sorted({each["language"] for each in world} - {"en", *_EIGHT})
    for title, languages in (("Mean of these eight", _EIGHT), ("Mean of the others", others)):
        parts = []
        for language in languages:
            records = [each for each in world if each["language"] == language]
            unheard = [each for each in records if groups.get(each["speaker"]) in run.groups]
            if outcomes := list(_outcomes(run, language, records, unheard[:: run.every])):
                run.note(language, "one word among 300", outcomes)
                parts.append(outcomes)
                yield row(language, outcomes)
        yield mean_row(title, parts)


def _outcomes(
    run: Run, language: str, records: Sequence[Record], unheard: Sequence[Record]
) -> Iterator[Outcome]:
    """There are none if the language has too few words to fill the list."""
    lexicon = Lexicon(load_model(run.model(language)))
    words = _open_words((word for each in records for word in _words_of(each)), lexicon)
    if len(words) <= _CHOICES and language in _EIGHT:
        of_homes = Grammar.from_file(f"builtin:home-assistant/{language}").words
        more = [each for each in _open_words(of_homes, lexicon) if each not in words]
        words += random.Random(0).sample(more, _CHOICES + 20 - len(words))
    if len(words) > _CHOICES:
        for record in unheard:
            yield from _trials(run, record, words, lexicon)


def _open_words(words: Iterable[str], lexicon: Lexicon) -> list[str]:
    return sorted(filter(lexicon.pronounce, set(filter(_may_be_open, map(str.lower, words)))))


def _words_of(record: Record) -> list[str]:
    return list(filter(None, map(without_punctuation, record["text"].lower().split())))


def _may_be_open(word: str) -> bool:
    return len(word) >= _LEAST_LETTERS and word == only_letters(word)


def _trials(run: Run, record: Record, words: Sequence[str], lexicon: Lexicon) -> Iterator[Outcome]:
    """No other word in the list can be said in the same way as the right one."""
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
        yield Outcome(result.slots.get("WORD") == said[place], result)
