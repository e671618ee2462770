"""Small made-up decoding problems, and their answers by trying every sentence."""

import functools
import math
import random

import numpy as np
from attrs import frozen
from random_grammars import random_grammar

from decoder import Grammar
from decoder.acoustics.interface import STATE, Position, Tuning, Units
from decoder.grammar.language import Language
from decoder.search.search import Beam, Search

WORDS = ("one", "two", "three")
TUNING = Tuning(beam=math.inf, word_weight=0.7, pause_cost=0.4, noise_cost=0.9, score_scale=1.0)
SILENCE, NOISE = 3, 4
COLUMNS = 12


@frozen
class Case:
    grammar: Grammar
    pronunciations: dict
    units: Units
    scores: np.ndarray

    def language(self, constraints=()):
        return Language(self.grammar, TUNING.word_weight, constraints)

    def search(self, constraints=(), **options):
        language = self.language(constraints)
        return Search(language, self.pronunciations.get, self.units, TUNING, **options)

    def decode(self, beam=math.inf, **options):
        search = self.search(**options)
        search.start(Beam.fixed(beam))
        search.feed(self.scores)
        return search.endings().sentences


def random_case(seed, frames, grammar=None):
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    pronunciations = {
        word: [tuple(rng.choices(range(3), k=rng.randint(1, 3))) for _ in range(rng.randint(1, 2))]
        for word in WORDS
    }
    grammar = Grammar.from_text(grammar or random_grammar(rng, WORDS))
    scores = numbers.normal(0, 3, (frames, COLUMNS)).astype(np.float32)
    return Case(grammar, pronunciations, random_units(numbers), scores)


def random_units(numbers, count=20):
    """Triphones of one to three states, some with skips and several ways in and out."""
    lengths = numbers.integers(1, 4, count)
    first_state = np.concatenate([[0], lengths.cumsum()]).astype(np.int32)
    states = np.zeros(first_state[-1], STATE)
    states["column"] = numbers.integers(0, COLUMNS, len(states))
    for transition, share in {
        "enter": 0.3,
        "stay": 0.9,
        "step": 1,
        "skip": 0.5,
        "leave": 0.3,
    }.items():
        exists = numbers.random(len(states)) < share
        states[transition] = np.where(exists, -numbers.random(len(states)), -np.inf)
    states["enter"][first_state[:-1]] = 0.0
    states["leave"][first_state[1:] - 1] = -numbers.random(count)

    by_context = numbers.integers(2, count, (4, 5, 4, 4)).astype(np.int32)
    by_context[:, SILENCE], by_context[:, NOISE] = 0, 1
    context = np.array([0, 1, 2, 3, 3], np.int32)
    phones = ("a", "b", "c", "sil", "noise")
    free_units = by_context[0, :, 0, 0]
    return Units(phones, SILENCE, (NOISE,), context, by_context, free_units, first_state, states)


def brute_force(case, constraints=()):
    """The best score of every sentence that fits into the frames, best first."""
    language = case.language(constraints)
    step = functools.cache(language.step)
    best = {}

    def extend(state, words, spoken, score):
        room = len(case.scores) - sum(map(len, spoken))
        if room < 0:
            return
        if spoken and (final := language.final(state)) > -math.inf:
            total = score + final + align(case, units_of(case.units, spoken))
            if total > best.get(words, -math.inf):
                best[words] = total
        for phone, cost in ((SILENCE, TUNING.pause_cost), (NOISE, TUNING.noise_cost)):
            if spoken[-1:] != [(phone,)]:
                extend(state, words, [*spoken, (phone,)], score - cost)
        for word in WORDS:
            if taken := step(state, word):
                charged = score + taken[1] - language.word_cost(state)
                for phones in case.pronunciations[word]:
                    extend(taken[0], (*words, word), [*spoken, phones], charged)

    extend(language.start(), (), [], 0.0)
    return sorted(best.items(), key=lambda item: -item[1])


def units_of(units, spoken):
    phones = [phone for word in spoken for phone in word]
    positions = []
    for word in spoken:
        inside = [Position.INSIDE] * (len(word) - 2)
        positions += [Position.FIRST, *inside, Position.LAST] if word[1:] else [Position.ALONE]
    context = units.context[[SILENCE, *phones, SILENCE]]
    return units.by_context[positions, phones, context[:-2], context[2:]]


def align(case, unit_sequence):
    """The best score of these units over all the frames, one unit after the other."""
    frames = len(case.scores)
    done_before = [0.0] + [-math.inf] * frames
    for unit in unit_sequence:
        states = case.units.states[slice(*case.units.first_state[unit : unit + 2])].tolist()
        row, done = [-math.inf] * len(states), [-math.inf]
        for frame in range(frames):
            before = [-math.inf, -math.inf, *row]
            for index, (column, enter, stay, step, skip, _) in enumerate(states):
                ways = (before[index + 2] + stay, before[index + 1] + step, before[index] + skip)
                row[index] = max(done_before[frame] + enter, *ways)
                row[index] += float(case.scores[frame, column])
            done.append(max(score + state[-1] for score, state in zip(row, states, strict=True)))
        done_before = done
    return done_before[-1]
