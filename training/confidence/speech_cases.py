"""What the confidence of a model of speech is fitted on, and how much each kind of case counts.

The weights set the prior: about one utterance in three is not what the grammar holds.
"""

import functools
import random
from collections.abc import Iterable, Iterator, Sequence

from attrs import evolve

from decoder.grammar.rules import WILDCARD
from testbed.cases import (
    JAPANESE_MODELS,
    YES_NO,
    Case,
    Cases,
    as_foreign,
    cut_before_the_drink,
    edited,
    first_guess,
    near_misses,
    not_held_out,
    one_of,
)
from testbed.extra_words import DIGITS, beside_a_word, chained, corrected, digit_strings, wanting
from training.confidence.examples import Kind, spread
from training.confidence.invented import Inventor
from training.confidence.surroundings import Surroundings

_ANSWERS = frozenset({"yes", "no", "know", *DIGITS, "to", "too", "for", "won", "ate"})
# A kind counts so many times for Gaussian models, if its name has these words.
_GAUSSIAN_SHARES = {
    # They cannot hear one wrong phone or follow a child, so such cases only lower all confidences.
    **{"near word": 0.02, "near single": 0.3, "invented": 0.3, "orders": 0.8},
    # They can hear these faults, but less plainly than a head, so it takes more to teach them.
    **{"far word": 20, "a word less": 4, "beside a word": 2, "chained": 2, "wanted": 1.5},
    "spoilt orders": 1.4,
}
_HEAD_SHARES = {
    # A head hears hesitations, so it must learn all the better that an extra word is none.
    **{"hesitations": 2, "beside a word": 2, "chained": 2.25, "more or less": 3, "+1 wanted": 2},
    # Few of its guesses are wrong by themselves, and it must still doubt what the grammar lacks.
    **{"near misses": 1.5, "near word": 1.3},
}


def english_kinds(cases: Cases, inventor: Inventor, *, is_head: bool) -> list[Kind]:
    """A head has been trained on most of commands and census, so it gets only the rest."""
    around = Surroundings(cases.folder)

    def unheard(name: str) -> list[Case]:
        kept_back = {each.audio: group for each, group in inventor.utterances[name]}
        chosen = not_held_out(cases.corpus(name))
        if not is_head:
            return chosen
        chosen = [each for each in chosen if str(each.entry.audio.resolve()) in kept_back]
        return [evolve(each, group=kept_back[str(each.entry.audio.resolve())]) for each in chosen]

    census, digits = unheard("census"), not_held_out(cases.corpus("digits"))
    census += (evolve(each, grammar=census[0].grammar) for each in inventor.whole("spellings"))
    digits += (evolve(each, grammar=digits[0].grammar) for each in inventor.whole("numerals"))
    commands = unheard("commands")
    kinds = [
        *order_kinds(cases, around),
        *single_word_kinds(commands, digits, inventor, around),
        *_strings(census, around),
        *_invented(inventor, around),
        *_overheard(cases, inventor, around),
    ]
    if not is_head:
        return kinds
    kinds += hesitant_kinds(inventor, ("books", "readers", "volunteers"), around)
    kinds.append(_chained_at_random(commands))
    return [kind.times(_HEAD_SHARES) for kind in kinds]


def for_gaussians(english: Iterable[Kind], cases: Cases, inventor: Inventor) -> Iterator[Kind]:
    """All Gaussian models share one calibration, so it sees their other languages too.

    They have no ratio that shows a word to be surely right, so they need more cases to learn that
    a skip word may be meant, and that the only word of a grammar may not be.
    """
    kinds = {kind.name: kind for kind in english}
    yield from (kind.times(_GAUSSIAN_SHARES) for kind in kinds.values())
    orders, commands = kinds["orders"].cases, kinds["commands"].cases
    yield Kind("skipped words", 600, list(map(inventor.with_a_skip_word, [*orders] * 2)))
    near = functools.partial(inventor.with_another_word, near_share=0.7)
    yield Kind("another single word", 240, list(map(near, commands[::2])))
    yield from _few_choices(commands, Surroundings(cases.folder))
    yield Kind("French home", 40, not_held_out(cases.home("fr")))
    for model in JAPANESE_MODELS:
        yield Kind(f"Japanese {model}", 260, not_held_out(cases.japanese(model)))


def _few_choices(commands: Sequence[Case], around: Surroundings) -> Iterator[Kind]:
    """The other cases with a grammar of two words are all foreign, and its size must not tell."""
    answers = [evolve(each, grammar=YES_NO) for each in commands if each.said in ("yes", "no")]
    yield Kind("yes or no", 400, answers)
    yield Kind("spoilt yes or no", 150, around.spoilt(answers * 2))
    words, rng = sorted({each.said for each in commands}), random.Random(0)

    def among_a_few(case: Case) -> Case:
        listed = {case.said, *rng.sample(words, rng.randint(1, 4))}
        return evolve(case, grammar=one_of(*sorted(listed)))

    yield Kind("a few choices", 150, list(map(among_a_few, commands[::2])))


def order_kinds(cases: Cases, around: Surroundings) -> Iterator[Kind]:
    """Coffee has only slots as labels, so its words are those of a guess with the right slots."""
    guesses = ((each, first_guess(each)) for each in not_held_out(cases.corpus("coffee")))
    clean = [evolve(each, said=guess.text) for each, guess in guesses if each.is_right(guess)]
    spoilt = around.spoilt(clean * 3)
    commands = not_held_out(cases.corpus("commands"))
    objections = [each for each in commands if each.said in ("no", "stop")]
    beside = list(beside_a_word(clean[::2], objections))
    cut_short = [*cut_before_the_drink(clean[::8]), *_without_extras(clean[::3])]
    yield Kind("orders", 1800, clean)
    yield Kind("spoilt orders", 1000, spoilt)
    yield Kind("near misses", 600, near_misses(clean))
    yield Kind("spoilt near misses", 210, near_misses(spoilt[::5]))
    yield Kind("beside a word", 240, beside + around.spoilt(beside[::3]))
    yield Kind("more or less of an order", 40, [*corrected(clean[3::9], objections), *cut_short])


def single_word_kinds(
    commands: list[Case], digits: list[Case], inventor: Inventor, around: Surroundings
) -> Iterator[Kind]:
    own = [each for each in commands if not each.is_foreign]
    words = spread(own, 120) + digits[::4]
    as_others = [evolve(each, grammar=YES_NO) for each in digits[1::4]]
    as_others += (evolve(each, grammar=own[0].grammar) for each in digits[3::4])
    near = functools.partial(inventor.with_another_word, near_share=1.0)
    yield Kind("commands", 450, own)
    yield Kind("other words", 100, [each for each in commands if each.is_foreign])
    yield Kind("digits", 580, digits)
    yield Kind("spoilt words", 200, around.spoilt(words))
    yield Kind("one choice", 120, [evolve(each, grammar=one_of(each.said)) for each in words])
    yield Kind("a near single word", 60, list(map(near, words)))
    yield Kind("digits as other words", 60, list(map(as_foreign, as_others)))
    yield Kind("chained commands", 120, list(chained(spread(own, 60))))


def _chained_at_random(commands: Sequence[Case]) -> Kind:
    """It takes many pairs to find enough in which one word could pass for a hesitation."""
    own, rng = [each for each in commands if not each.is_foreign], random.Random(0)
    orders = (rng.sample(own, len(own)) for _ in range(4))
    return Kind("chained at random", 120, [each for order in orders for each in chained(order)])


def _strings(census: list[Case], around: Surroundings) -> Iterator[Kind]:
    strings = digit_strings(census)
    strings += around.spoilt(strings * 2)
    yield Kind("census", 600, census)
    yield Kind("spoilt census", 180, around.spoilt(census[::2]))
    for more, weight in ((0, 200), (1, 120), (-1, 120)):
        yield Kind(f"digit strings with {more:+} wanted", weight, list(wanting(strings, more)))


def _invented(inventor: Inventor, around: Surroundings) -> Iterator[Kind]:
    read = [
        *inventor.pieces("books", 60, longest=9),
        *inventor.pieces("readers", 80, longest=9),
        *inventor.pieces("volunteers", 200, longest=12),
    ]
    learners = list(inventor.pieces("learners", 160, longest=6))
    spoilt = around.spoilt(read[::2])
    yield from invented_kinds(inventor, "read", 1.0, read)
    yield from invented_kinds(inventor, "learners", 0.2, learners)
    yield from invented_kinds(inventor, "spoilt", 0.4, spoilt)


def invented_kinds(
    inventor: Inventor, name: str, share: float, pieces: list[Case]
) -> Iterator[Kind]:
    near = functools.partial(inventor.with_another_word, near_share=1.0)
    far = functools.partial(inventor.with_another_word, near_share=0.0)
    empty = functools.partial(inventor.with_a_word_more, words=[WILDCARD])
    longer = [each for each in pieces if " " in each.said]
    short = [each for each in longer if len(each.said.split()) <= 5]
    for title, weight, invent, chosen in (
        ("as said", 700, inventor.as_said, pieces),
        ("in a loop", 100, inventor.in_a_loop, pieces[::3]),
        ("a skip word", 60, inventor.with_a_skip_word, longer[1::3]),
        ("a wildcard", 60, inventor.with_a_wildcard, longer[2::3]),
        ("a near word", 480, near, pieces * 2),
        ("a far word", 40, far, pieces[::3]),
        ("a word less", 40, inventor.with_a_word_less, longer[::2]),
        ("a word more", 40, inventor.with_a_word_more, pieces[1::2]),
        ("counted", 60, functools.partial(inventor.counted, more=0), short),
        ("counted, one more", 60, functools.partial(inventor.counted, more=1), short),
        ("an empty wildcard", 30, empty, pieces[::3]),
    ):
        yield Kind(f"invented, {name}, {title}", weight * share, list(map(invent, chosen)))


def hesitant_kinds(inventor: Inventor, sets: Sequence[str], around: Surroundings) -> Iterator[Kind]:
    pieces = [each for name in sets for each in inventor.hesitant(name, 300 // len(sets))]
    yield Kind("hesitations", 300, pieces)
    yield Kind("spoilt hesitations", 60, around.spoilt(pieces[::4]))
    fluent = [each for name in sets for each in inventor.pieces(name, 600 // len(sets), longest=5)]
    yield Kind("a syllable less", 60, list(inventor.with_a_syllable_less(fluent)))
    stems = [each for name in sets for each in inventor.without_a_prefix(name)]
    yield Kind("no prefix", 600, stems).about(300)
    either = [
        each for name in sets for each in inventor.hesitation_or_prefix(name, 210 // len(sets))
    ]
    yield Kind("um or a prefix", 240, either)


def _overheard(cases: Cases, inventor: Inventor, around: Surroundings) -> Iterator[Kind]:
    pieces = [*inventor.pieces("books", 60, longest=3), *inventor.pieces("readers", 120, longest=3)]
    talk = [as_foreign(each) for each in pieces if not set(each.said.split()) <= _ANSWERS]
    sounds = around.only_sounds(talk * 2)
    grammars = (YES_NO, *(cases.corpus(name)[0].grammar for name in ("digits", "accents")))
    yield Kind(
        "talk", 300, [evolve(each, grammar=grammar) for grammar in grammars for each in talk]
    )
    yield Kind("sounds", 500, [evolve(each, grammar=g) for g in grammars[:2] for each in sounds])


def _without_extras(orders: Iterable[Case]) -> Iterator[Case]:
    """The speaker goes on after the end of the grammar's sentence."""
    with_extras = (each for each in orders if "with" in each.said.split())
    return (as_foreign(edited(each, '("with" _extras)?', "_GONE?")) for each in with_extras)
