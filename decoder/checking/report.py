"""Everything worth knowing about a grammar before speaking to it."""

from typing import Any, NamedTuple

import attrs
import numpy as np

from decoder.checking.ambiguity import Ambiguity, AmbiguitySearch
from decoder.checking.automaton import Automaton
from decoder.checking.confusions import Confusion, ConfusionSearch
from decoder.checking.filling import FilledGrammar, filled_with
from decoder.checking.shorthand import shorthand_readings, unread_symbols
from decoder.checking.sound_alikes import SoundAlikeSearch
from decoder.grammar import contents_of
from decoder.grammar.rules import WILDCARD, Words
from decoder.grammar.structure import Structure
from decoder.grammar.word_list import WordList
from decoder.lexicon.given import given_pronunciations, widened_pronunciations
from decoder.lexicon.lexicon import Lexicon
from decoder.lexicon.protocol import Pronounce, Pronunciation
from decoder.lexicon.sayable import sayable_entries
from decoder.support.arrays import Doubles

MAX_FINDINGS = 20  # of sound-alikes, and of ambiguities
_ENTRIES_SHOWN = 5  # of each word list
_MAX_COUNT = 10**100  # a larger number of sentences says nothing more


class Count(NamedTuple):
    """A number, and how the true one relates to it."""

    number: int | None  # None if endless, or finite and too large to bound usefully
    relation: str  # "exactly", "at most", "at least", "over", "finite" or "endless"


class SaidEntry(NamedTuple):
    text: str
    phones: str  # of the usual way to say it
    value: Any


class ListPreview(NamedTuple):
    size: int
    first: list[SaidEntry]


@attrs.frozen(kw_only=True)
class Report:
    words: int
    states: Count
    sentences: Count
    mean_branching: float  # words that may come next, over the explored states that have any
    max_branching: int
    unused_rules: tuple[str, ...]
    endless_rules: tuple[str, ...]
    empty_categories: tuple[str, ...]
    word_lists: dict[str, ListPreview] = attrs.field(factory=dict)
    # The ways to say each word, if they come from the rules of a language and no dictionary.
    pronunciations: dict[str, list[str]] = attrs.field(factory=dict)
    readings: dict[str, list[str]] = attrs.field(factory=dict)  # of shorthand, in words
    unread_symbols: dict[str, list[str]] = attrs.field(factory=dict)  # with the words of each
    guesses: dict[str, str]
    sound_alikes: list[tuple[Words, Words]]
    sound_alikes_exhaustive: bool
    confusions: list[Confusion]
    ambiguities: list[Ambiguity]
    ambiguity_sentences_tried: int


def check_grammar(filled: FilledGrammar, lexicon: Lexicon, phones: Doubles) -> Report:
    """Measure a grammar and look for its faults. `phones` holds the distances between phones.

    Raises:
        LexiconError: Some word cannot be said.
    """
    lists = filled.word_lists
    sayable = {name: sayable_entries(each, lexicon, filled.grammar) for name, each in lists.items()}
    filled = filled_with(filled.grammar, sayable)
    grammar = filled.grammar
    given = given_pronunciations(grammar, filled.word_lists, lexicon)
    known = widened_pronunciations(grammar, filled.word_lists, lexicon) | given
    looked_up = [word for word in grammar.words if word != WILDCARD and word not in given]
    lexicon.check((word for word in looked_up if not lexicon.pronounce(word)), grammar.source)

    def pronounce(word: str) -> tuple[Pronunciation, ...]:
        return () if word == WILDCARD else tuple(known.get(word) or lexicon.pronounce(word))

    previews = {name: _preview(each, pronounce, lexicon) for name, each in sayable.items()}
    report = _report(filled, pronounce, phones, lexicon.guesses(looked_up))
    shown = sorted(set(grammar.words) - {WILDCARD}) if lexicon.phone_set.is_shared else []
    said = {word: list(map(lexicon.phone_names, pronounce(word))) for word in shown}
    readings = shorthand_readings(filled, looked_up, lexicon)
    unread = [word for word in looked_up if word not in known]
    return attrs.evolve(
        report,
        word_lists=previews,
        pronunciations=said,
        readings=readings,
        unread_symbols=unread_symbols(filled, unread, lexicon),
    )


def check_transcribed(filled: FilledGrammar) -> Report:
    """This is `check_grammar` with no model, for a grammar that gives all its own phones."""
    numbers: dict[str, int] = {}
    pronunciations: dict[str, list[Pronunciation]] = {}
    for word, names, _ in contents_of(filled.grammar).rule_set.transcriptions:
        phones = tuple(numbers.setdefault(name, len(numbers)) for name in names)
        pronunciations.setdefault(word, []).append(phones)
    return _report(filled, pronunciations.__getitem__, 1 - np.eye(len(numbers)), guesses={})


def count_sentences(structure: Structure, automaton: Automaton) -> Count:
    bound = structure.count_derivations()
    if bound is None:
        return Count(None, "endless")
    if automaton.is_complete:
        exact = automaton.count_sentences()
        return Count(exact, "exactly") if exact <= _MAX_COUNT else Count(_MAX_COUNT, "over")
    return Count(bound, "at most") if bound <= _MAX_COUNT else Count(None, "finite")


def _preview(words: WordList, pronounce: Pronounce, lexicon: Lexicon) -> ListPreview:
    first = []
    for phrase in words.phrases[:_ENTRIES_SHOWN]:
        text = " ".join(phrase)
        usual = tuple(phone for word in phrase for own in pronounce(word)[:1] for phone in own)
        first.append(SaidEntry(text, lexicon.phone_names(usual), words.values[text]))
    return ListPreview(len(words.phrases), first)


def _report(
    filled: FilledGrammar, pronounce: Pronounce, phones: Doubles, guesses: dict[str, str]
) -> Report:
    grammar = filled.grammar
    structure, automaton = Structure(grammar), Automaton(grammar)
    choices = [sum(edge.size for edge in edges) for edges in automaton.edges.values() if edges]
    sound_alike_search = SoundAlikeSearch(automaton, pronounce)
    sound_alikes = sound_alike_search.find(MAX_FINDINGS)
    ambiguity_search = AmbiguitySearch(automaton, structure)
    ambiguities = ambiguity_search.find(MAX_FINDINGS)
    contents = contents_of(grammar)
    empty_categories = tuple(name for name in grammar.declared if name not in contents.categories)
    return Report(
        words=len(grammar.words),
        states=Count(len(automaton.prefixes), "exactly" if automaton.is_complete else "at least"),
        sentences=count_sentences(structure, automaton),
        mean_branching=sum(choices) / len(choices) if choices else 0.0,
        max_branching=max(choices, default=0),
        unused_rules=contents.rule_set.unused,
        endless_rules=contents.rule_set.endless,
        empty_categories=empty_categories,
        guesses=guesses,
        sound_alikes=sound_alikes,
        sound_alikes_exhaustive=sound_alike_search.is_exhaustive,
        confusions=ConfusionSearch(filled, automaton, pronounce, phones).find(),
        ambiguities=ambiguities,
        ambiguity_sentences_tried=ambiguity_search.sentences_tried,
    )
