"""Reading `mdef`, text or binary: which senones and transitions each phone has in each context."""

from pathlib import Path

import numpy as np
from attrs import frozen

from decoder.acoustics.binary import BinaryFile, damaged
from decoder.acoustics.interface import Position
from decoder.errors import ModelError
from decoder.support.arrays import Ints
from decoder.support.text import read_text

SILENCE = "SIL"
MAX_BASE_PHONES = 255  # a binary file has one byte for a phone

# The binary file numbers the positions in the same order as `Position`.
_POSITIONS = {"i": Position.INSIDE, "b": Position.FIRST, "e": Position.LAST, "s": Position.ALONE}
_RECORD = np.dtype([("sequence", np.int32), ("matrix", np.int32), ("context", np.uint8, 4)])
_TREE_NODE_BYTES = 8
_TEXT_HEADER_LINES = 7


@frozen(eq=False)
class Definition:
    """A record for each base phone, followed by one for each triphone."""

    phones: tuple[str, ...]
    fillers: tuple[int, ...]  # silence and noises
    triphones: Ints  # [triphone]: position, base, left, right
    sequence_ids: Ints  # [record]
    matrix_ids: Ints  # [record]
    sequences: Ints  # [sequence, state]: a senone
    senone_count: int


def read_definition(path: Path) -> Definition:
    file = BinaryFile(path)
    definition = _read_binary(file) if file.data[:4] in (b"BMDF", b"FDMB") else _read_text(path)
    _check(definition, path)
    return definition


def _read_binary(file: BinaryFile) -> Definition:
    file.big_endian = file.text(4) == "FDMB"
    if (version := file.integer()) != 1:
        raise damaged(file.path, f"its format version is {version}, not 1")
    file.text(file.integer())  # a description of the format
    base_count, record_count = file.sizes(2)
    state_count = file.integer()
    if state_count == 0:
        raise ModelError(f"{file.path}: its phones differ in length, which is not supported.")
    _, senone_count, _, sequence_count = file.sizes(4)
    _, tree_size, _ = file.array(np.int32, 3).tolist()
    if base_count > min(record_count, MAX_BASE_PHONES):
        raise damaged(file.path, f"it announces {base_count} base phones")

    names_start = file.position
    phones = tuple(file.text_until(b"\0") for _ in range(base_count))
    file.position += (names_start - file.position) % 4
    file.array(np.uint8, tree_size * _TREE_NODE_BYTES)  # an index of the records
    records = file.array(_RECORD, record_count)
    if file.integer() != sequence_count * state_count:
        raise damaged(file.path, "its sizes contradict each other")
    return Definition(
        phones=phones,
        fillers=tuple(np.flatnonzero(records["context"][:base_count, 0]).tolist()),
        triphones=records["context"][base_count:].astype(np.int32),
        sequence_ids=records["sequence"].astype(np.int32),
        matrix_ids=records["matrix"].astype(np.int32),
        sequences=file.array(np.uint16, sequence_count, state_count).astype(np.int32),
        senone_count=senone_count,
    )


def _read_text(path: Path) -> Definition:
    lines = (line.split() for line in read_text(path, ModelError).split("\n"))
    rows = [fields for fields in lines if fields and not fields[0].startswith("#")]
    if rows[:1] != [["0.3"]]:
        raise damaged(path, 'it begins with neither "BMDF" nor the version line "0.3"')
    try:
        return _parse_rows(rows[1:_TEXT_HEADER_LINES], rows[_TEXT_HEADER_LINES:], path)
    except KeyError as name:
        raise damaged(path, f"{name} is used or needed, but not defined") from None
    except (ValueError, IndexError, OverflowError):
        raise damaged(path, "a line has missing fields or wrong numbers") from None


def _parse_rows(header: list[list[str]], records: list[list[str]], path: Path) -> Definition:
    """A record reads: base, left, right, position, attribute, matrix, the senones, and "N"."""
    counts = {name: int(number) for number, name in header}
    base_count = counts["n_base"]
    if not 0 < base_count <= min(len(records), MAX_BASE_PHONES):
        raise damaged(path, f"it announces {base_count} base phones")
    if len(records) != base_count + counts["n_tri"]:
        raise damaged(path, f"it lists {len(records)} phones, which is not what it announces")

    bases = records[:base_count]
    ids = {fields[0]: phone for phone, fields in enumerate(bases)}
    triphones = [
        (_POSITIONS[position], ids[base], ids[left], ids[right])
        for base, left, right, position, *_ in records[base_count:]
    ]
    sequences: dict[tuple[str, ...], int] = {}
    sequence_ids = [sequences.setdefault(tuple(row[6:-1]), len(sequences)) for row in records]
    return Definition(
        phones=tuple(fields[0] for fields in bases),
        fillers=tuple(phone for phone, fields in enumerate(bases) if fields[4] == "filler"),
        triphones=np.array(triphones, np.int32).reshape(-1, 4),
        sequence_ids=np.array(sequence_ids, np.int32),
        matrix_ids=np.array([int(fields[5]) for fields in records], np.int32),
        sequences=np.array([list(map(int, senones)) for senones in sequences], np.int32),
        senone_count=counts["n_tied_state"],
    )


def _check(definition: Definition, path: Path) -> None:
    if SILENCE not in definition.phones:
        raise ModelError(f"{path}: the model has no phone {SILENCE}, which pauses need.")
    if definition.sequences.size == 0:
        raise damaged(path, "its phones have no states")
    references = (
        ("word position", definition.triphones[:, 0], len(Position)),
        ("phone", definition.triphones[:, 1:], len(definition.phones)),
        ("senone sequence", definition.sequence_ids, len(definition.sequences)),
        ("senone", definition.sequences, definition.senone_count),
    )
    for kind, ids, count in references:
        if ids.size and not 0 <= ids.min() <= ids.max() < count:
            raise damaged(path, f"it refers to a {kind} that it does not have")
