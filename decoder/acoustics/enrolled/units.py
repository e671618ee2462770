"""Templates as units of the search: each input frame advances a template by 0, 1 or 2 frames.

A template is two phones: a body, and a tail that is its last frame. The search runs one phone
late, so it is only the short tail that has to be played again wherever words join.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from decoder.acoustics.interface import STATE, Position, Units
from decoder.lexicon.protocol import Pronunciation
from decoder.support.arrays import IMPOSSIBLE, Records

LEAST_FRAMES = 2  # of a template: one for the body and one for the tail

# The columns of the score matrix. Those of the template frames follow, in order.
PAUSE_COLUMN = 0
ANY_SOUND_COLUMN = 1
FIRST_FRAME_COLUMN = 2

_PAUSE_PHONE = 0


def phones_of(template: int) -> Pronunciation:
    body = _PAUSE_PHONE + 1 + 2 * template
    return (body, body + 1)


def template_units(lengths: Sequence[int]) -> Units:
    """The units for templates with these numbers of frames."""
    names, units = ["<pause>"], [_states(PAUSE_COLUMN, 1)]
    bounds = itertools.accumulate(lengths, initial=FIRST_FRAME_COLUMN)
    for template, (first, end) in enumerate(itertools.pairwise(bounds)):
        names += [f"body{template}", f"tail{template}"]
        units += [_states(first, end - first - 1), _states(end - 1, 1)]
    units.append(_states(ANY_SOUND_COLUMN, 1))  # no phone has it; it serves the judge's loop
    phones = np.arange(len(names), dtype=np.int32)
    return Units(
        phones=tuple(names),
        silence=_PAUSE_PHONE,
        noises=(),
        context=np.zeros_like(phones),
        by_context=np.tile(phones[:, None, None], (len(Position), 1, 1, 1)),
        free_units=np.arange(len(units), dtype=np.int32),
        first_state=np.cumsum([0, *map(len, units)], dtype=np.int32),
        states=np.concatenate(units),
    )


def _states(first_column: int, count: int) -> Records:
    """Staying, stepping and skipping are all free, as in DP matching."""
    states = np.zeros(count, STATE)
    states["column"] = np.arange(first_column, first_column + count)
    states["enter"][1:] = IMPOSSIBLE
    states["leave"][:-2] = IMPOSSIBLE  # leaving from the last but one is a skip into the tail
    return states
