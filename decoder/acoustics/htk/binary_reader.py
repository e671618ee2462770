"""Reading the binary models that Julius's mkbinhmm writes."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np

from decoder.acoustics.binary import BinaryFile, damaged
from decoder.acoustics.htk.definition import Definition, Hmm, State, unsupported
from decoder.acoustics.htk.settings import Kind, Settings
from decoder.support.arrays import Floats

MAGIC = b"JBINHMM"
_STREAM_WIDTHS_BYTES = 100
_TIED = -1  # in place of a state's number of Gaussians
_DIAGONAL_KINDS = (0, 1)  # plain and inverse; the header's _V says which the file holds

Record = TypeVar("Record")


def read_binary(path: Path, data: bytes) -> Definition:
    return _Reader(path, data).read()


class _Reader:
    def __init__(self, path: Path, data: bytes) -> None:
        self._path = path
        self._file = BinaryFile(path, data)
        self._file.big_endian = True
        self._frame_size = 0
        self._variances: list[Floats] = []
        self._gaussians: list[tuple[Floats, Floats]] = []
        self._codebooks: list[tuple[int, ...]] = []

    def read(self) -> Definition:
        qualifiers = self._qualifiers()
        settings = self._settings() if "P" in qualifiers else Settings()
        kind, is_tied = self._options()
        matrices = self._section(self._matrix)
        self._variances = self._section(self._vector)
        self._gaussians = self._section(self._gaussian)
        if is_tied:
            self._codebooks = self._section(self._codebook)
        states = self._states_by_macro() if "M" in qualifiers else self._section(self._mixture)
        hmms = {self._name(): self._hmm(len(states), matrices) for _ in range(self._count())}

        means, variances = np.array(self._gaussians, np.float32).swapaxes(0, 1)
        if "V" in qualifiers:
            variances = 1 / variances
        return Definition(self._path, kind, settings, means, variances, states, matrices, hmms)

    def _qualifiers(self) -> set[str]:
        magic = self._name()
        if magic == "JBINHMM\n":
            return set()
        if magic != "JBINHMMV2":
            raise damaged(self._path, "its header is of no known version")
        qualifiers = set(self._name().split("_")[1:])
        if not qualifiers <= {"P", "V", "M"}:
            raise damaged(self._path, "its header has an unknown qualifier")
        return qualifiers

    def _settings(self) -> Settings:
        (version,) = self._file.fields("h")
        if version not in (1, 2, 3):
            raise damaged(self._path, "its feature settings are of no known version")
        _period, sample_rate, window_size, hop, pre_emphasis = self._file.fields("4if")
        lifter, channels, delta_reach, acceleration_reach = self._file.fields("4i")
        silence_floor, energy_scale = self._file.fields("2f")
        highest, lowest, normalise_energy, raw_energy = self._file.fields("4i")
        if version == 1:
            self._file.fields("2f")  # spare
        remove_dc = self._file.integer()
        use_power = version == 3 and self._file.integer()
        settings = Settings(
            sample_rate=sample_rate,
            window_size=window_size,
            hop=hop,
            pre_emphasis=pre_emphasis,
            lifter=lifter,
            channels=channels,
            delta_reach=delta_reach,
            acceleration_reach=acceleration_reach,
            silence_floor=silence_floor,
            energy_scale=energy_scale,
            highest_frequency=highest,
            lowest_frequency=lowest,
            normalise_energy=bool(normalise_energy),
            raw_energy=bool(raw_energy),
            remove_dc=bool(remove_dc),
            use_power=bool(use_power),
        )
        if not settings.are_usable():
            raise damaged(self._path, "its feature settings are out of range")
        return settings

    def _options(self) -> tuple[Kind, bool]:
        """The kind of features, and whether there are codebooks."""
        (streams,) = self._file.fields(f"h{_STREAM_WIDTHS_BYTES}x")
        self._frame_size, covariance, duration, kind = self._file.fields("4H")
        is_tied, _largest_mixture = self._file.fields("?i")
        if streams != 1:
            raise unsupported(self._path, f"{streams} streams")
        if covariance not in _DIAGONAL_KINDS:
            raise unsupported(self._path, "full covariances")
        if duration:
            raise unsupported(self._path, "a duration model")
        return Kind.from_code(kind), is_tied

    def _section(self, read_record: Callable[[], Record]) -> list[Record]:
        """Records are referred to by their index, so their names are passed over."""
        records = []
        for _ in range(self._count()):
            self._name()
            records.append(read_record())
        return records

    def _matrix(self) -> Floats:
        (size,) = self._file.fields("h")
        probabilities: Floats = 10 ** self._file.array(np.float32, size, size)
        return probabilities

    def _vector(self) -> Floats:
        if self._file.fields("H") != (self._frame_size,):
            raise damaged(self._path, f"a vector in it does not have {self._frame_size} values")
        return self._file.array(np.float32, self._frame_size)

    def _gaussian(self) -> tuple[Floats, Floats]:
        mean = self._vector()
        variance, _constant = self._file.fields("If")  # the constant follows from the variance
        return mean, self._pick(self._variances, variance)

    def _codebook(self) -> tuple[int, ...]:
        return self._ids(self._file.integer())

    def _states_by_macro(self) -> list[State]:
        mixtures = self._section(self._mixture_macro)
        return self._section(lambda: self._pick(mixtures, self._file.integer()))

    def _mixture_macro(self) -> State:
        self._file.fields("h")  # its stream
        return self._mixture()

    def _mixture(self) -> State:
        (size,) = self._file.fields("h")
        ids = (
            self._pick(self._codebooks, self._file.integer()) if size == _TIED else self._ids(size)
        )
        weights = np.exp(self._file.array(np.float32, len(ids)))
        if max(ids) < len(self._gaussians):
            return State(ids, weights)
        # An index past the last Gaussian marks a component that training removed.
        present = [place for place, each in enumerate(ids) if each < len(self._gaussians)]
        return State(tuple(ids[place] for place in present), weights[present])

    def _hmm(self, state_count: int, matrices: list[Floats]) -> Hmm:
        (size,) = self._file.fields("h")
        states = self._ids(size)[1:-1]
        matrix = self._file.integer()
        if not states or max(states) >= state_count or len(self._pick(matrices, matrix)) != size:
            raise damaged(self._path, "an HMM in it does not fit its states or transitions")
        return Hmm(states, matrix)

    def _ids(self, count: int) -> tuple[int, ...]:
        if count <= 0:
            raise damaged(self._path, "a size in it is not positive")
        return tuple(self._file.array(np.uint32, count).tolist())

    def _pick(self, records: list[Record], index: int) -> Record:
        if not 0 <= index < len(records):
            raise damaged(self._path, "it refers to a record that it does not have")
        return records[index]

    def _count(self) -> int:
        return self._file.sizes(1)[0]

    def _name(self) -> str:
        return self._file.text_until(b"\0")
