"""The CTC topology: each token may be followed by blanks, and must be before the same token.

Phones and columns are the tokens, and the blank's phone is the pause.
"""

import numpy as np

from decoder.acoustics.interface import STATE, Position, Units
from decoder.support.arrays import IMPOSSIBLE, Ints, Records, table

_MOST_CONTEXTS = 100  # the table grows with their cube
_WORD_ENDS = [Position.LAST, Position.ALONE]


def units_with_blank_pauses(tokens: tuple[str, ...], blank: int, delimiter: int | None) -> Units:
    """For a network whose blank also stands for silence. A stray delimiter is a noise.

    A word ends with its last token, or it would swallow the silence after it.
    """
    units = _UnitList(len(tokens))
    bare = units.add([_chain(token) for token in range(len(tokens))])
    loose = units.add([_chain(token, after=blank) for token in range(len(tokens))])
    noises = () if delimiter is None else (delimiter,)
    loose[blank] = bare[blank]
    free_units = np.where(np.isin(units.tokens, noises), bare, loose)

    # Within a word, the spelling puts a blank between equal letters. Between words, a delimiter
    # parts them; only without one does a letter have to know its neighbour.
    has_context = delimiter is None and len(tokens) <= _MOST_CONTEXTS
    classes = len(tokens) if has_context else 1
    by_context = np.tile(loose[:, None, None], (len(Position), 1, classes, classes))
    by_context[_WORD_ENDS] = bare[:, None, None]
    if has_context:
        parted = units.add([_parted(token, blank) for token in range(len(tokens))])
        letters = np.delete(units.tokens, blank)
        by_context[:, letters, :, letters] = parted[letters, None, None]
    return units.finished(tokens, blank, noises, by_context, free_units)


def units_with_own_pauses(tokens: tuple[str, ...], blank: int, pause: int) -> Units:
    """For a network that tells a pause, in the column `pause`, from a blank inside speech.

    Such a network marks a phone near its end, so the blanks before a token are counted to it.
    Before a pause it takes those after it too. A word then lasts for as long as it is heard.
    """
    units = _UnitList(len(tokens))

    def after_each_token(trailing: int | None) -> Ints:
        """Units [token, token on the left]."""
        chains = [_chain(token, after=trailing) for token in range(len(tokens))]
        loose = units.add([_led(blank, each, may_skip=True) for each in chains])
        parted = units.add([_led(blank, each, may_skip=False) for each in chains])
        return np.where(np.eye(len(tokens), dtype=bool), parted[:, None], loose[:, None])

    by_context = np.tile(after_each_token(None)[:, :, None], (len(Position), 1, 1, len(tokens)))
    by_context[:, :, :, blank] = after_each_token(blank)
    silence, only_blank = units.add([_chain(pause), _chain(blank)])
    by_context[:, blank] = silence
    bare = units.add([_chain(token) for token in range(len(tokens))])
    free_units = np.append(np.where(units.tokens == blank, silence, bare), only_blank)
    return units.finished(tokens, blank, (), by_context, free_units)


class _UnitList:
    def __init__(self, token_count: int) -> None:
        self.tokens = np.arange(token_count, dtype=np.int32)
        self._units: list[Records] = []

    def add(self, units: list[Records]) -> Ints:
        """Returns their numbers."""
        self._units += units
        return np.arange(len(self._units) - len(units), len(self._units), dtype=np.int32)

    def finished(
        self,
        tokens: tuple[str, ...],
        blank: int,
        noises: tuple[int, ...],
        by_context: Ints,
        free_units: Ints,
    ) -> Units:
        return Units(
            phones=tokens,
            silence=blank,
            noises=noises,
            context=self.tokens if by_context.shape[-1] > 1 else np.zeros_like(self.tokens),
            by_context=by_context,
            free_units=free_units,
            first_state=np.cumsum([0, *map(len, self._units)], dtype=np.int32),
            states=np.concatenate(self._units),
        )


def _chain(column: int, after: int | None = None) -> Records:
    """One column, and then perhaps another. Transitions that are not named are free."""
    columns = [column] if after is None else [column, after]
    states = table(STATE, column=columns, enter=IMPOSSIBLE, skip=IMPOSSIBLE)
    states["enter"][0], states["step"][0] = 0.0, IMPOSSIBLE
    return states


def _parted(token: int, blank: int) -> Records:
    """The token and exactly one blank."""
    states = _chain(token, after=blank)
    states["leave"][0] = states["stay"][1] = IMPOSSIBLE
    return states


def _led(blank: int, unit: Records, may_skip: bool) -> Records:
    """Some blanks, and then the unit."""
    states = np.concatenate([_chain(blank), unit])
    states["leave"][0], states["step"][1] = IMPOSSIBLE, 0.0
    states["enter"][1] = 0.0 if may_skip else IMPOSSIBLE
    return states
