"""From named HMMs to the search's units, with a unit for every phone in every context."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decoder.acoustics.htk.definition import Definition, Hmm, check_size
from decoder.acoustics.interface import STATE, Position, Units
from decoder.errors import ModelError
from decoder.support.arrays import Floats, Ints

# The first that a model has is its pause. The others may come between words too, as noises.
_SILENCES = ("sil", "sp", "silB", "silE")
_MISSING = -1


class _Name(NamedTuple):
    """The parts of L-C+R. A neighbour that is not named is empty."""

    left: str
    phone: str
    right: str


def build_units(definition: Definition, hmms: Mapping[str, Hmm]) -> Units:
    """Names with the same states and transitions become one unit, so they share their work."""
    unit_ids = {hmm: unit for unit, hmm in enumerate(dict.fromkeys(hmms.values()))}
    named = {_split(name): unit_ids[hmm] for name, hmm in hmms.items()}
    phones = tuple(sorted({name.phone for name in named}))
    silences = [phones.index(name) for name in _SILENCES if name in phones]
    if not silences:
        raise ModelError(
            f"{definition.path}: the model has no silence. "
            f"Give its HMM for silence one of the names {', '.join(_SILENCES)}."
        )
    free_units = _free_units(named, phones)
    context, by_context = _choose_units(named, phones, silences, free_units, definition.path)
    states = _states(definition, list(unit_ids), silent_units=set(free_units[silences].tolist()))
    return Units(
        phones=phones,
        silence=silences[0],
        noises=tuple(silences[1:]),
        context=context,
        by_context=by_context,
        free_units=free_units,
        first_state=np.cumsum([0, *(len(hmm.states) for hmm in unit_ids)], dtype=np.int32),
        states=states,
    )


def _split(name: str) -> _Name:
    left, _, rest = name.rpartition("-")
    phone, _, right = rest.partition("+")
    return _Name(left, phone, right)


def _free_units(named: Mapping[_Name, int], phones: tuple[str, ...]) -> Ints:
    """The monophones. Where a list has none for a phone, one of its triphones must do."""
    in_some_context = {name.phone: unit for name, unit in named.items()}
    units = [named.get(_Name("", phone, ""), in_some_context[phone]) for phone in phones]
    return np.array(units, np.int32)


def _choose_units(
    named: Mapping[_Name, int],
    phones: tuple[str, ...],
    silences: list[int],
    free_units: Ints,
    path: Path,
) -> tuple[Ints, Ints]:
    """Each phone's class as a neighbour, and units [position, phone, left class, right class].

    A missing triphone keeps the neighbour inside its word, and then loses both. This also gives
    the biphone next to a silence, in the models that have no triphone for that.
    """
    count = len(phones)
    bare = free_units[:, None, None]
    if not any(name.left or name.right for name in named):
        return np.zeros(count, np.int32), np.tile(bare, (len(Position), 1, 1, 1))

    check_size(path, len(Position) * count**3)
    listed = _listed_units(named, phones)
    triphones, with_left, with_right = listed[:, :-1, :-1], listed[:, :-1, -1:], listed[:, -1:, :-1]
    left_first = _first_listed(triphones, with_left, with_right, bare)
    by_position = {
        Position.INSIDE: left_first,
        Position.FIRST: _first_listed(triphones, with_right, bare),
        Position.LAST: _first_listed(triphones, with_left, bare),
        Position.ALONE: left_first,
    }
    units = np.stack([by_position[position] for position in Position])
    units[:, silences] = bare[silences]
    context = np.arange(count, dtype=np.int32)
    context[silences] = silences[0]
    return context, units


def _listed_units(named: Mapping[_Name, int], phones: tuple[str, ...]) -> Ints:
    """Units [phone, left, right], where one further neighbour stands for none."""
    ids = {phone: index for index, phone in enumerate((*phones, ""))}
    listed = np.full((len(phones), len(phones) + 1, len(phones) + 1), _MISSING, np.int32)
    for name, unit in named.items():
        if name.phone and name.left in ids and name.right in ids:
            listed[ids[name.phone], ids[name.left], ids[name.right]] = unit
    return listed


def _first_listed(units: Ints, *fallbacks: Ints) -> Ints:
    for others in fallbacks:
        units = np.where(units == _MISSING, others, units)
    return units


def _states(definition: Definition, hmms: list[Hmm], silent_units: set[int]) -> NDArray[np.void]:
    # A silence may be left out or follow another anyway, so it needs no arcs to skip or go back.
    spoken = {hmm.matrix for unit, hmm in enumerate(hmms) if unit not in silent_units}
    if not all(_is_left_to_right(definition.matrices[matrix]) for matrix in spoken):
        raise ModelError(
            f"{definition.path}: a phone goes back, skips several states or takes no time, "
            "which is not supported. Use a left-to-right model."
        )
    topologies = [_topology(matrix) for matrix in definition.matrices]
    states = np.frombuffer(b"".join(topologies[hmm.matrix].data for hmm in hmms), STATE).copy()
    states["column"] = [state for hmm in hmms for state in hmm.states]
    return states


def _is_left_to_right(matrix: Floats) -> bool:
    """Whether states only loop, step, skip one state or exit, which is all that `STATE` holds."""
    inner = matrix[1:-1, 1:-1]
    return not (matrix[0, -1] or np.tril(inner, -1).any() or np.triu(inner, 3).any())


def _topology(matrix: Floats) -> NDArray[np.void]:
    """The emitting states, without their columns."""
    with np.errstate(divide="ignore"):
        logs = np.log(matrix)
    inner = logs[1:-1, 1:-1]
    states = np.zeros(len(inner), STATE)
    states["step"] = states["skip"] = -np.inf
    states["enter"] = logs[0, 1:-1]
    states["stay"] = inner.diagonal()
    states["step"][1:] = inner.diagonal(1)
    states["skip"][2:] = inner.diagonal(2)
    states["leave"] = logs[1:-1, -1]
    return states
