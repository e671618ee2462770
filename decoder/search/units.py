"""A model's units as one search needs them: with phones of its own, and fewer columns."""

from collections.abc import Iterable

import numpy as np
from attrs import evolve

from decoder.acoustics.interface import STATE, Position, Units
from decoder.grammar.rules import WILDCARD
from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import IMPOSSIBLE, Ints, Records, table

_WILDCARD_STATES = 3


def with_start_phone(units: Units, column: int) -> Units:
    """Add a last phone that is pending before the first word and takes exactly one frame.

    The search gives it a frame of its own before the audio, so speech can begin at frame 0.
    """
    state = table(STATE, column=column, stay=IMPOSSIBLE, step=IMPOSSIBLE, skip=IMPOSSIBLE)
    return _with_phone(units, "<start>", state)


def with_wildcard_phone(units: Units, column: int) -> Units:
    """Add a last phone of any length that is scored by one column."""
    states = table(STATE, column=column, enter=IMPOSSIBLE, skip=IMPOSSIBLE, leave=IMPOSSIBLE)
    states = states.repeat(_WILDCARD_STATES)
    states["enter"][0] = states["leave"][-1] = 0.0
    return _with_phone(units, WILDCARD, states)


def _with_phone(units: Units, name: str, states: Records) -> Units:
    """The new phone takes no notice of its neighbours, and they take it for silence."""
    positions, _, classes, _ = units.by_context.shape
    unit = np.full((positions, 1, classes, classes), len(units.first_state) - 1, np.int32)
    return evolve(
        units,
        phones=(*units.phones, name),
        context=np.append(units.context, units.context[units.silence]),
        by_context=np.concatenate([units.by_context, unit], axis=1),
        first_state=np.append(units.first_state, units.first_state[-1] + len(states)),
        states=np.concatenate([units.states, states]),
    )


def columns_needed(units: Units, pronunciations: Iterable[Pronunciation]) -> Ints:
    """The columns that these words can use, in any order and with pauses, and the phone loop."""
    fillers = [(phone,) for phone in (units.silence, *units.noises)]
    spoken = {*pronunciations, *fillers}
    context = units.context
    before = np.unique([context[phones[-1]] for phones in spoken])
    after = np.unique([context[phones[0]] for phones in spoken])

    is_used = np.zeros(len(units.first_state) - 1, bool)
    is_used[units.free_units] = True
    by_context = units.by_context
    for phones in spoken:
        if len(phones) == 1:
            is_used[by_context[Position.ALONE, phones[0]][np.ix_(before, after)]] = True
            continue
        is_used[by_context[Position.FIRST, phones[0], before, context[phones[1]]]] = True
        is_used[by_context[Position.LAST, phones[-1], context[phones[-2]], after]] = True
        for left, phone, right in zip(phones, phones[1:], phones[2:], strict=False):
            is_used[by_context[Position.INSIDE, phone, context[left], context[right]]] = True
    is_state_used = np.repeat(is_used, np.diff(units.first_state))
    return np.unique(units.states["column"][is_state_used]).astype(np.int32)


def all_columns(units: Units) -> Ints:
    return np.unique(units.states["column"]).astype(np.int32)


def with_columns(units: Units, columns: Ints) -> Units:
    """Point the states into a matrix that has only these columns. Other states must go unused."""
    new_column = np.zeros(units.states["column"].max() + 1, np.int32)
    new_column[columns] = np.arange(len(columns))
    states = units.states.copy()
    states["column"] = new_column[states["column"]]
    return evolve(units, states=states)
