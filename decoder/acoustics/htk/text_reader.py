"""Reading HTK's text models, usually called hmmdefs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from decoder import limits
from decoder.acoustics.htk.definition import Definition, Hmm, State, check_size, unsupported
from decoder.acoustics.htk.settings import BASES, Kind, Settings
from decoder.acoustics.htk.tokens import Tokens
from decoder.errors import ModelError
from decoder.support.arrays import Floats
from decoder.support.text import decode_text

_UNSUPPORTED = {
    **dict.fromkeys(["<FULLC>", "<LLTC>", "<XFORMC>", "<INVCOVAR>", "~i"], "full covariances"),
    **dict.fromkeys(["<POISSOND>", "<GAMMAD>", "<GEND>", "<DURATION>", "~d"], "a duration model"),
    **dict.fromkeys(["<INPUTXFORM>", "~a", "~j", "~x"], "a transform"),
}


def read_text_model(path: Path, data: bytes) -> Definition:
    return _Reader(path, decode_text(data, path, ModelError)).read()


class _Reader:
    def __init__(self, path: Path, text: str) -> None:
        self._path = path
        self._tokens = Tokens(path, text)
        self._kind: Kind | None = None
        self._frame_size: int | None = None
        self._gaussians: list[tuple[Floats, Floats]] = []
        self._states: list[State] = []
        self._matrices: list[Floats] = []
        self._codebooks: dict[tuple[str, int], tuple[int, ...]] = {}
        self._tied_weight_count = 0
        self._bodies: dict[str, Callable[[], Any]] = {
            "~h": self._hmm,
            "~t": self._matrix,
            "~s": self._state,
            "~w": self._stream_weights,
            "~p": self._mixture,
            "~m": self._gaussian,
            "~u": self._mean,
            "~v": self._variance,
            "~r": self._skip_macro,  # regression classes, which serve only to adapt a model
        }
        self._macros: dict[str, dict[str, Any]] = {mark: {} for mark in self._bodies}

    def read(self) -> Definition:
        while self._tokens.next:
            self._macro()
        hmms = self._macros["~h"]
        if not hmms:
            raise self._tokens.error("the file ends without defining an HMM")
        if self._kind is None:
            raise ModelError(
                f"{self._path}: the model does not name its features. If its ~o options are in "
                "a separate file of macros, join the two files, with that one first."
            )
        means, variances = np.array(self._gaussians, np.float32).swapaxes(0, 1)
        return Definition(
            self._path, self._kind, Settings(), means, variances, self._states, self._matrices, hmms
        )

    def _macro(self) -> None:
        self._refuse_unsupported()
        mark = self._tokens.next
        if self._tokens.accept("~o"):
            self._options()
        elif mark in self._bodies:
            self._tokens.advance()
            name = self._tokens.name()
            if name in self._macros[mark]:
                raise self._tokens.error(f'{mark} "{name}" is defined twice')
            self._macros[mark][name] = self._bodies[mark]()
        else:
            raise self._tokens.unexpected("a macro, such as ~h")

    def _part(self, mark: str) -> Any:
        """A body that is written out here, or the one of the macro that is named in its place."""
        self._refuse_unsupported()
        if self._tokens.accept(mark):
            return self._defined(mark, self._tokens.name())
        return self._bodies[mark]()

    def _defined(self, mark: str, name: str) -> Any:
        if name not in self._macros[mark]:
            raise self._tokens.error(f'{mark} "{name}" is used, but not defined before')
        return self._macros[mark][name]

    def _refuse_unsupported(self) -> None:
        if what := _UNSUPPORTED.get(self._tokens.next):
            raise unsupported(self._path, what)

    def _options(self) -> None:
        tokens = self._tokens
        while tokens.next.startswith("<") and tokens.next not in ("<NUMSTATES>", "<STATE>"):
            self._refuse_unsupported()
            kind = Kind.from_name(tokens.next.strip("<>"))
            if kind.base in BASES:
                self._kind = kind
                tokens.advance()
            elif tokens.accept("<STREAMINFO>"):
                if (streams := tokens.count()) != 1:
                    raise unsupported(self._path, f"{streams} streams")
                self._vector_size()
            elif tokens.accept("<VECSIZE>"):
                self._vector_size()
            elif tokens.accept("<HMMSETID>"):
                tokens.name()
            elif not (tokens.accept("<DIAGC>") or tokens.accept("<NULLD>")):
                raise tokens.unexpected("an option, such as <VECSIZE>")

    def _hmm(self) -> Hmm:
        tokens = self._tokens
        tokens.expect("<BEGINHMM>")
        self._options()
        tokens.expect("<NUMSTATES>")
        size = tokens.count()
        self._options()  # older models have them here
        states = []
        for number in range(2, size):
            tokens.expect("<STATE>")
            tokens.expect(str(number))
            states.append(self._part("~s"))
        matrix = self._part("~t")
        if not states or len(self._matrices[matrix]) != size:
            raise tokens.error(f"an HMM of {size} states does not fit its transitions")
        self._refuse_unsupported()
        tokens.expect("<ENDHMM>")
        return Hmm(tuple(states), matrix)

    def _matrix(self) -> int:
        self._tokens.expect("<TRANSP>")
        size = self._tokens.count()
        self._matrices.append(self._tokens.numbers(size * size).reshape(size, size))
        return len(self._matrices) - 1

    def _state(self) -> int:
        size = self._mixture_size()
        if self._tokens.next in ("~w", "<SWEIGHTS>"):
            self._part("~w")
        self._skip_stream_number()
        self._states.append(self._part("~p") if self._tokens.next == "~p" else self._mixed(size))
        return len(self._states) - 1

    def _stream_weights(self) -> None:
        self._tokens.expect("<SWEIGHTS>")
        if self._tokens.numbers(self._tokens.count()).tolist() != [1]:
            raise unsupported(self._path, "stream weights")

    def _mixture(self) -> State:
        self._skip_stream_number()
        return self._mixed(self._mixture_size())

    def _mixture_size(self) -> int:
        size = self._tokens.count() if self._tokens.accept("<NUMMIXES>") else 1
        if size > limits.MAX_MIXTURE_SIZE:
            raise self._tokens.error(f"a state has more than {limits.MAX_MIXTURE_SIZE:,} Gaussians")
        return size

    def _skip_stream_number(self) -> None:
        if self._tokens.accept("<STREAM>"):
            self._tokens.expect("1")

    def _mixed(self, size: int) -> State:
        if self._tokens.accept("<TMIX>"):
            return self._tied(self._tokens.name(), size)
        if size == 1 and self._tokens.next != "<MIXTURE>":
            return State((self._part("~m"),), np.ones(1, np.float32))
        gaussians, weights = [], []
        while self._tokens.accept("<MIXTURE>"):
            if self._tokens.count() > size:
                raise self._tokens.error(f"a state has more than its {size} Gaussians")
            weights.append(self._tokens.number())
            gaussians.append(self._part("~m"))
        if not gaussians:
            raise self._tokens.unexpected("<MIXTURE>")
        return State(tuple(gaussians), np.array(weights, np.float32))

    def _tied(self, codebook: str, size: int) -> State:
        self._tied_weight_count += size
        check_size(self._path, self._tied_weight_count)
        if (codebook, size) not in self._codebooks:
            names = (f"{codebook}{number}" for number in range(1, size + 1))
            self._codebooks[codebook, size] = tuple(self._defined("~m", name) for name in names)
        return State(self._codebooks[codebook, size], self._tokens.repeated_numbers(size))

    def _gaussian(self) -> int:
        if self._tokens.accept("<RCLASS>"):
            self._tokens.number()
        self._gaussians.append((self._part("~u"), self._part("~v")))
        check_size(self._path, len(self._gaussians) * len(self._gaussians[0][0]))
        if self._tokens.accept("<GCONST>"):
            self._tokens.number()  # it follows from the variance
        return len(self._gaussians) - 1

    def _mean(self) -> Floats:
        self._tokens.expect("<MEAN>")
        return self._tokens.numbers(self._vector_size())

    def _variance(self) -> Floats:
        self._tokens.expect("<VARIANCE>")
        return self._tokens.numbers(self._vector_size())

    def _vector_size(self) -> int:
        size = self._tokens.count()
        if self._frame_size not in (None, size):
            raise self._tokens.error(f"a vector has {size} values, not {self._frame_size}")
        self._frame_size = size
        return size

    def _skip_macro(self) -> None:
        while self._tokens.next and not self._tokens.next.startswith("~"):
            self._tokens.advance()
