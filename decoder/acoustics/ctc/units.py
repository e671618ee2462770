"""The CTC topology: each letter may be followed by blanks, and must be before the same letter."""

import numpy as np

from decoder.acoustics.interface import STATE, Position, Units
from decoder.support.arrays import Records, table

_NO = -np.inf
_MOST_CONTEXTS = 100  # the table grows with their cube


def ctc_units(tokens: tuple[str, ...], blank: int, delimiter: int | None) -> Units:
    """Phones and columns are the tokens. The blank is the pause, and a stray delimiter a noise."""
    count = len(tokens)
    phones = np.arange(count, dtype=np.int32)
    loose = [_states(token, blank, token not in (blank, delimiter)) for token in range(count)]
    strict = [_states_before_itself(token, blank) for token in range(count)]
    lengths = [len(states) for states in loose + strict]

    # Within a word, the spelling puts a blank between equal letters. Between words, a delimiter
    # parts them; only without one does a letter have to know its neighbour.
    has_context = delimiter is None and count <= _MOST_CONTEXTS
    classes = count if has_context else 1
    by_context = np.tile(phones[:, None, None], (len(Position), 1, classes, classes))
    if has_context:
        letters = phones[phones != blank]
        by_context[:, letters, :, letters] = (count + letters)[:, None, None]
    return Units(
        phones=tokens,
        silence=blank,
        noises=() if delimiter is None else (delimiter,),
        context=phones if has_context else np.zeros_like(phones),
        by_context=by_context,
        free_units=phones,
        first_state=np.cumsum([0, *lengths], dtype=np.int32),
        states=np.concatenate(loose + strict),
    )


def _states(token: int, blank: int, with_blanks: bool) -> Records:
    """The token, and then perhaps the blank. Transitions that are not named are free."""
    states = table(STATE, column=[token, blank], enter=[0, _NO], step=[_NO, 0], skip=_NO)
    return states if with_blanks else states[:1]


def _states_before_itself(token: int, blank: int) -> Records:
    states = _states(token, blank, with_blanks=True)
    states["leave"][0] = _NO
    return states
