"""What the confidence of a head of many languages is fitted on, once for all of them.

The speakers who were kept back from its training read only sentences, and a word that is cut out
of one is less clear than a command. So there are also real commands and orders, which are English.
"""

import collections
import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from attrs import evolve

from decoder.languages.registry import language_named
from testbed.cases import Case, Cases, as_foreign, not_held_out, one_of, with_model
from testbed.near_words import LanguageWords
from testbed.speakers import Group
from testbed.training_sets import language_groups, without_punctuation
from training.confidence.examples import Kind
from training.confidence.invented import Inventor, Stock
from training.confidence.speech_cases import (
    hesitant_kinds,
    invented_kinds,
    order_kinds,
    single_word_kinds,
)
from training.confidence.surroundings import Surroundings
from training.head.alignment import Utterance
from training.head.languages import by_language

SENTENCES = "sentences"  # the name of the one set that each inventor has
_MOST_SENTENCES = 20  # that count for one language, so that none outweighs the others
_SHORT_PHONES = (2, 3)
_DIGIT_PHONES, _DIGIT_COUNT = (3, 4, 5), 10  # of the words that stand in for digits
_LIST_LENGTHS = (2, 5, 5, 10, 10, 30)  # of single commands
# This head hears some wrong phone in most right words too, so near words mainly lower all
# confidences. With these shares, about one case in four is wrong, as it is for English.
_SHARES = {"near word": 0.15, "near single": 0.3, "far word": 2, "as said": 1.7}


def language_inventors(
    head: str, corpora: Path, sets: Mapping[str, Iterable[Utterance]]
) -> dict[str, Inventor]:
    """One for each language that has kept-back speakers for fitting or for choosing."""
    groups, inventors = language_groups(corpora), {}
    everything = map(_without_punctuation, itertools.chain(*sets.values()))
    for seed, utterances in enumerate(by_language(everything)):
        language = utterances[0].language
        unheard = ((each, groups[each.speaker]) for each in utterances if each.kept_back)
        if usable := [each for each in unheard if each[1] is not Group.REPORT]:
            said = {word.text for each in utterances for word in each.words}
            words = LanguageWords(f"{head}:{language}", said)
            inventors[language] = Inventor(
                words, _stock(words, language), {SENTENCES: usable}, seed
            )
    return inventors


def language_kinds(head: str, cases: Cases, inventors: Mapping[str, Inventor]) -> Iterator[Kind]:
    around = Surroundings(cases.folder)
    for kind in _recorded(cases, inventors["en"], around):
        yield kind._replace(cases=with_model(kind.cases, f"{head}:en")).times(_SHARES)
    merged = collections.defaultdict(list)
    for language, inventor in inventors.items():
        count = min(len(inventor.utterances[SENTENCES]), _MOST_SENTENCES)
        for name, weight, own in (
            *_of_phrases(inventor, count, around),
            *_of_single_words(inventor, 2 * count, around),
        ):
            merged[name, weight] += with_model(own, f"{head}:{language}")
    yield from (Kind(*key, own).times(_SHARES) for key, own in merged.items())


def _recorded(cases: Cases, inventor: Inventor, around: Surroundings) -> Iterator[Kind]:
    """Such a head has heard none of these speakers."""
    commands, digits = (not_held_out(cases.corpus(name)) for name in ("commands", "digits"))
    for kind in order_kinds(cases, around):
        yield kind.every(4)._replace(weight=0.2 * kind.weight)
    for kind in single_word_kinds(commands, digits, inventor, around):
        yield kind.every(2)._replace(weight=0.6 * kind.weight)
    listed = [each for each in commands if not each.is_foreign]
    yield Kind("unlisted words", 150, [*_unlisted(listed[1::2]), *_unlisted(digits[1::2])])
    for kind in hesitant_kinds(inventor, [SENTENCES], around):
        yield kind._replace(weight=0.6 * kind.weight)


def _unlisted(cases: list[Case]) -> Iterator[Case]:
    """Each under a grammar of that half of the words to which it does not belong."""
    words = sorted({each.said for each in cases})
    for case in cases:
        other_half = words[1 - words.index(case.said) % 2 :: 2]
        yield as_foreign(evolve(case, grammar=one_of(*other_half)))


def _of_phrases(inventor: Inventor, count: int, around: Surroundings) -> Iterator[Kind]:
    pieces = list(inventor.pieces(SENTENCES, count, longest=9))
    yield from invented_kinds(inventor, "read", 0.7, pieces)
    yield from invented_kinds(inventor, "spoilt", 0.2, around.spoilt(pieces[::2]))


def _of_single_words(inventor: Inventor, count: int, around: Surroundings) -> Iterator[Kind]:
    words = list(inventor.pieces(SENTENCES, count, longest=1))
    words += around.spoilt(words[::3])
    listed = functools.partial(inventor.in_a_list, lengths=_LIST_LENGTHS)
    unlisted = functools.partial(inventor.beside_a_list, lengths=_LIST_LENGTHS)
    near = functools.partial(inventor.with_another_word, near_share=1.0)
    yield Kind("a listed word", 980, list(map(listed, words)))
    yield Kind("an unlisted word", 200, list(map(unlisted, words)))
    yield Kind("a word near a listed one", 15, list(map(near, words[::2])))
    yield Kind("sounds", 200, around.only_sounds(map(unlisted, words[::4])))


def _stock(words: LanguageWords, language: str) -> Stock:
    def with_phones(counts: tuple[int, ...]) -> list[str]:
        return [each for each in words.all if len(words.pronounce(each)[0]) in counts]

    skipped = (each for each in language_named(language).skip_words() if len(each) == 1)
    digits = with_phones(_DIGIT_PHONES)
    return Stock(
        short_words=with_phones(_SHORT_PHONES),
        skip_words=[word for (word,) in skipped if words.pronounce(word)],
        digits=digits[:: len(digits) // _DIGIT_COUNT + 1],
    )


def _without_punctuation(utterance: Utterance) -> Utterance:
    words = [each._replace(text=without_punctuation(each.text)) for each in utterance.words]
    return evolve(utterance, words=words)
