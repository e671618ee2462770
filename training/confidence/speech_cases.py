"""What the confidence of a model of speech is fitted on, and how much each kind of case counts.

The weights set the prior: about one utterance in four is not what the grammar holds.
"""

import zlib
from collections.abc import Iterable, Iterator

from attrs import evolve

from testbed.cases import (
    JAPANESE_MODELS,
    YES_NO,
    Case,
    Cases,
    as_foreign,
    cut_before_the_drink,
    edited,
    one_of,
    with_model,
)
from testbed.extra_words import (
    DIGITS,
    beside_a_word,
    chained,
    corrected,
    digit_strings,
    wanting,
)
from training.confidence.fitting import Weighted
from training.confidence.invented import Inventor, Piece
from training.confidence.surroundings import Surroundings

_REQUESTS = (
    "brew",
    "can i get",
    "can i have",
    "i want",
    "get me",
    "give me",
    "i'd like",
    "make me",
    "may i have",
)
_OTHER_WORDS = {"with": "without", "shot": "cup", "ounce": "inch", "roast": "blend"}
_SLOT_WITH = {"with": "milk", "shot": "shots", "ounce": "size", "roast": "roast"}
_SIMILAR_WORDS = {
    "down": ("town", "dawn"),
    "go": ("goat", "glow"),
    "left": ("lift", "less"),
    "no": ("note", "new"),
    "off": ("odd", "half"),
    "on": ("arm", "in"),
    "right": ("white", "rate"),
    "stop": ("step", "stand"),
    "up": ("us", "help"),
    "yes": ("yet", "guess"),
}
_OPPOSITES = (("yes", "no"), ("on", "off"), ("up", "down"), ("left", "right"), ("stop", "go"))


def for_english(cases: Cases, inventor: Inventor, *, has_heard_some: bool) -> Iterator[Weighted]:
    """A model that `has_heard_some` of the fitting speakers is judged only on the others."""
    around = Surroundings(cases.folder)

    def unheard(name: str) -> list[Case]:
        chosen = _fitting(cases.corpus(name))
        audio = {each.audio for each in inventor.utterances(name)} if has_heard_some else None
        return [case for case in chosen if not audio or str(case.entry.audio.resolve()) in audio]

    census_grammar = cases.corpus("census")[0].grammar
    spellings = [each.case(census_grammar, in_grammar=True) for each in inventor.whole("spellings")]
    kinds = (
        _orders(cases, around),
        _single_words(unheard("commands"), _fitting(cases.corpus("digits")), around),
        _strings(unheard("census") + with_model(spellings, cases.model), around),
        _invented(inventor, around),
        _overheard(cases, inventor, around),
    )
    for kind in kinds:
        for name, weight, chosen in kind:
            yield name, weight, with_model(chosen, cases.model)


def for_heads(cases: Cases, inventor: Inventor) -> Iterator[Weighted]:
    """Only they have the features that tell a distant voice, or an accent, from a wrong word."""
    around = Surroundings(cases.folder)
    coffee, misses = _fitting(cases.corpus("coffee")), _fitting(cases.near_misses())
    yield "orders in a busy place", 700, around.in_a_busy_place(coffee * 2)
    yield "near misses in a busy place", 25, around.in_a_busy_place(misses[7::10])
    yield (
        "digits in a busy place",
        60,
        around.in_a_busy_place(_fitting(cases.corpus("digits"))[1::8]),
    )
    digit = cases.corpus("digits")[0]
    for like in (digit, evolve(digit, grammar=YES_NO)):
        yield "only a busy place", 200, around.only_a_busy_place(like, 150)
    talk = inventor.pieces("readers", 120, longest=2)
    yield (
        "more talk",
        120,
        with_model(
            (each.case(digit.grammar, in_grammar=False) for each in _not_answers(talk)), cases.model
        ),
    )
    learners = [each for each in inventor.pieces("learners", 200, longest=5) if len(each.words) > 2]
    yield (
        "more learners, a word less",
        90,
        with_model(map(inventor.with_a_word_less, learners), cases.model),
    )
    yield (
        "more learners, a word more",
        40,
        with_model(map(inventor.with_a_word_more, learners[::2]), cases.model),
    )


def for_mixtures(cases: Cases) -> Iterator[Weighted]:
    """They are fooled more easily than a network, and all their languages share one calibration."""
    around, own = Surroundings(cases.folder), _own(_fitting(cases.corpus("commands")))
    orders = _fitting(cases.corpus("coffee"))
    yield "more sounds", 250, around.only_sounds(cases.corpus("digits")[0], 200)
    yield "more similar commands", 110, map(_under_a_similar_word, own[1::3])
    yield "yet another word", 40, _with_another_word(orders[1::5])
    yield "more orders in rooms", 200, around.in_rooms(orders[::2])
    yield "English home", 40, _fitting(cases.home("en"))
    yield "French home", 40, _fitting(cases.home("fr"))
    for model in JAPANESE_MODELS:
        yield f"Japanese {model}", 130, _fitting(cases.japanese(model))


def _orders(cases: Cases, around: Surroundings) -> Iterator[Weighted]:
    coffee, misses = _fitting(cases.corpus("coffee")), _fitting(cases.near_misses())
    objections = [
        each for each in _fitting(cases.corpus("commands")) if each.entry.text in ("no", "stop")
    ]
    yield "orders", 500, coffee
    yield "orders in noise", 350, around.in_noise(coffee)
    yield "orders in rooms", 250, around.in_rooms(coffee)
    yield "orders by telephone", 40, around.by_telephone(coffee[::5])
    yield "orders after a sound", 30, around.after_a_sound(coffee[1::5])
    yield "orders after skip words", 20, map(_with_request_skipped, coffee[::5])
    yield "near misses", 150, misses[::2]
    yield "near misses in noise", 20, around.in_noise(misses[1::10])
    yield "near misses in rooms", 20, around.in_rooms(misses[5::10])
    yield "another word", 15, _with_another_word(coffee[::5])
    yield "more words", 15, _with_more_words(coffee[::7])
    yield "cut off", 15, cut_before_the_drink(coffee[::5])
    yield "beside a word", 150, beside_a_word(coffee, objections)
    yield "beside a word in noise", 10, around.in_noise(beside_a_word(coffee[1::7], objections))
    yield "corrected", 10, corrected(coffee[3::9], objections)


def _single_words(
    commands: list[Case], digits: list[Case], around: Surroundings
) -> Iterator[Weighted]:
    own = _own(commands)
    yield "commands", 500, own
    yield "other words", 120, (case for case in commands if case.is_foreign)
    yield "commands left out", 30, map(_with_word_left_out, _some(own, 100))
    yield (
        "one command",
        60,
        (evolve(case, grammar=one_of(case.entry.text)) for case in _some(own, 60)),
    )
    yield "a similar command", 30, map(_under_a_similar_word, _some(own, 100))
    yield "two commands", 60, map(_beside_its_opposite, _some(own, 60))
    yield "commands in noise", 120, around.in_noise(_some(commands, 120))
    yield "commands in rooms", 70, around.in_rooms(_some(commands, 80))
    yield "chained commands", 40, chained(_some(own, 60))
    yield "digits", 250, digits[::2]
    yield (
        "digits as yes or no",
        20,
        (as_foreign(evolve(each, grammar=YES_NO)) for each in digits[1::6]),
    )
    command_grammar = commands[0].grammar
    yield (
        "digits as commands",
        30,
        (as_foreign(evolve(each, grammar=command_grammar)) for each in digits[3::4]),
    )


def _strings(census: list[Case], around: Surroundings) -> Iterator[Weighted]:
    strings = digit_strings(census)
    yield "census", 400, census
    yield "census in noise", 60, around.in_noise(_some(census, 50))
    yield "census by telephone", 40, around.by_telephone(_some(census, 40))
    yield "census in rooms", 40, around.in_rooms(_some(census, 40))
    for more, weight in ((0, 200), (1, 80), (-1, 80)):
        counted = list(wanting(strings, more))
        changed = [*around.by_telephone(counted), *around.in_noise(counted)]
        yield f"digit strings with {more:+} wanted", weight, counted + changed


def _invented(inventor: Inventor, around: Surroundings) -> Iterator[Weighted]:
    read = inventor.pieces("books", 60, longest=7) + inventor.pieces("readers", 140, longest=7)
    learners = inventor.pieces("learners", 160, longest=6)
    for name, pieces, weight in (("read", read, 1.0), ("learners", learners, 0.6)):
        longer = [each for each in pieces if len(each.words) > 1]
        yield name, 350 * weight, map(inventor.as_said, pieces)
        yield (
            f"{name} in a loop",
            120 * weight,
            (inventor.in_a_loop(each, 11) for each in pieces[::2]),
        )
        yield f"{name}, a skip word", 60 * weight, map(inventor.with_a_skip_word, longer[1::2])
        yield f"{name}, another word", 50 * weight, map(inventor.with_another_word, pieces)
        yield f"{name}, a word less", 20 * weight, map(inventor.with_a_word_less, longer[::2])
        yield f"{name}, a word more", 20 * weight, map(inventor.with_a_word_more, pieces[1::2])
    yield "read in noise", 80, around.in_noise(map(inventor.as_said, read[::2]))
    yield "read in rooms", 60, around.in_rooms(map(inventor.as_said, read[1::3]))
    yield (
        "read in noise, another word",
        20,
        around.in_noise(map(inventor.with_another_word, read[::3])),
    )


def _overheard(cases: Cases, inventor: Inventor, around: Surroundings) -> Iterator[Weighted]:
    talk = inventor.pieces("books", 60, longest=4) + inventor.pieces("readers", 90, longest=4)
    for grammar in (YES_NO, *(cases.corpus(name)[0].grammar for name in ("digits", "accents"))):
        overheard = [each.case(grammar, in_grammar=False) for each in _not_answers(talk)]
        yield "talk", 80, overheard
        yield "sounds", 80, around.only_sounds(overheard[0], 100)


def _not_answers(talk: Iterable[Piece]) -> list[Piece]:
    answers = {"yes", "no", "know", *DIGITS, "to", "too", "for", "won", "ate"}
    return [each for each in talk if not {word.text for word in each.words} <= answers]


def _fitting(cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if case.is_for_fitting]


def _some(cases: list[Case], count: int) -> list[Case]:
    """Evenly spread, and repeated if there are too few."""
    return [cases[number * len(cases) // count] for number in range(count)]


def _own(cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if not case.is_foreign]


def _with_request_skipped(order: Case) -> Case:
    without = edited(order, "start: _request", "start: _GONE?")
    return evolve(without, skip_words=_REQUESTS)


def _with_another_word(orders: list[Case]) -> Iterator[Case]:
    """The grammar leaves no choice there, but the speaker says something else."""
    for word, other in _OTHER_WORDS.items():
        for order in orders:
            text = order.entry.slots.get(_SLOT_WITH[word], "")
            if text and (word in text or word == "with"):
                yield as_foreign(edited(order, f'"{word}"', f'"{other}"'))


def _with_more_words(orders: list[Case]) -> Iterator[Case]:
    """Before, inside and after the sentence."""
    yield from (as_foreign(edited(order, "start: _request", "start: _GONE?")) for order in orders)
    with_extras = [order for order in orders if {"milk", "sugar"} & set(order.entry.slots)]
    for instead in ("_extras?", "_GONE?"):
        yield from (as_foreign(edited(each, '("with" _extras)?', instead)) for each in with_extras)


def _with_word_left_out(command: Case) -> Case:
    return as_foreign(edited(command, f'"{command.entry.text}"'))


def _under_a_similar_word(command: Case) -> Case:
    choices = _SIMILAR_WORDS[command.entry.text]
    word = choices[zlib.crc32(command.entry.name.encode()) % len(choices)]
    return as_foreign(evolve(command, grammar=one_of(word)))


def _beside_its_opposite(command: Case) -> Case:
    (pair,) = (pair for pair in _OPPOSITES if command.entry.text in pair)
    return evolve(command, grammar=one_of(*pair))
