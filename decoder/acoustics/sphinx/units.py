"""From a model definition to the search's units, with a unit for every phone in every context."""

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.interface import STATE, Position, Units
from decoder.acoustics.sphinx.definition import SILENCE, Definition
from decoder.support.arrays import Floats, Ints

_MISSING = -1


def build_units(definition: Definition, transitions: Floats) -> Units:
    """Records with the same senones and transitions become one unit, so they share their work."""
    keys = definition.sequence_ids.astype(np.int64) * len(transitions) + definition.matrix_ids
    distinct, unit_of_record = np.unique(keys, return_inverse=True)
    sequence_ids, matrix_ids = np.divmod(distinct, len(transitions))
    states = _topologies(transitions)[matrix_ids]
    states["column"] = definition.sequences[sequence_ids]

    silence = definition.phones.index(SILENCE)
    context, records = _choose_records(definition, silence)
    return Units(
        phones=definition.phones,
        silence=silence,
        noises=tuple(phone for phone in definition.fillers if phone != silence),
        context=context,
        by_context=unit_of_record.astype(np.int32)[records],
        free_units=unit_of_record[: len(definition.phones)].astype(np.int32),
        first_state=np.arange(0, states.size + 1, states.shape[1], dtype=np.int32),
        states=states.reshape(-1),
    )


def is_left_to_right(transitions: Floats) -> bool:
    """Whether states only loop, step, skip one state or exit, which is all that `STATE` holds."""
    possible = np.isfinite(transitions[:, :, :-1])
    return not (np.tril(possible, -1).any() or np.triu(possible, 3).any())


def _topologies(transitions: Floats) -> NDArray[np.void]:
    """States [matrix, state], without their columns."""
    inner = transitions[:, :, :-1]
    states = np.zeros(inner.shape[:2], STATE)
    for field in ("enter", "step", "skip"):
        states[field] = -np.inf
    states["enter"][:, 0] = 0
    states["stay"] = inner.diagonal(0, 1, 2)
    states["step"][:, 1:] = inner.diagonal(1, 1, 2)
    states["skip"][:, 2:] = inner.diagonal(2, 1, 2)
    states["leave"] = transitions[:, :, -1]
    return states


def _choose_records(definition: Definition, silence: int) -> tuple[Ints, Ints]:
    """Each phone's class as a neighbour, and records [position, phone, left class, right class]."""
    count = len(definition.phones)
    bases = np.arange(count, dtype=np.int32)[:, None, None]
    if len(definition.triphones) == 0:
        return np.zeros(count, np.int32), np.tile(bases, (len(Position), 1, 1, 1))

    exact = np.full((len(Position), count, count, count), _MISSING, np.int32)
    exact[tuple(definition.triphones.T)] = count + np.arange(len(definition.triphones))
    at_any_position = exact
    for position in Position:
        at_any_position = _fall_back(at_any_position, exact[position])
    records = _fall_back(at_any_position, _as_if_between_pauses(at_any_position, silence))
    records = _fall_back(records, bases)

    fillers = [silence, *definition.fillers]
    records[:, fillers] = bases[fillers]
    context = np.arange(count, dtype=np.int32)
    context[fillers] = silence
    return context, records


def _fall_back(records: Ints, others: Ints) -> Ints:
    return np.where(records == _MISSING, others, records)


def _as_if_between_pauses(records: Ints, silence: int) -> Ints:
    """The records that apply when each neighbour outside the word is replaced by silence."""
    replaced = records.copy()
    for position in (Position.FIRST, Position.ALONE):
        replaced[position] = replaced[position][:, [silence], :]
    for position in (Position.LAST, Position.ALONE):
        replaced[position] = replaced[position][:, :, [silence]]
    return replaced
