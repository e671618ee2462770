"""How long to wait after the last word before an utterance counts as over."""

import numbers

from attrs import frozen

from decoder import limits
from decoder.audio.voice_activity import TICKS_PER_SECOND
from decoder.errors import OptionError
from decoder.grammar import Grammar, Parser, State
from decoder.grammar.rules import WILDCARD, Words

PAUSE_TICKS = 25  # of quiet, that count as a pause
_ONSET_TICKS = 8  # that it takes to notice that speech has started again


@frozen(kw_only=True)
class Waits:
    """How long to wait after the last word, in ticks of 10 ms."""

    closed: int = 25  # the sentence is whole, and no word can follow
    open: int = 55 + _ONSET_TICKS  # it is whole, but could go on
    noisy: int = 120  # it is whole, but something is still sounding
    unfinished: int = 200  # it is not whole, or it was not understood

    def after(self, words: Words, grammar: Grammar) -> int:
        parser = Parser(grammar)
        state = _state_after(words, parser)
        if parser.final(state) is None:
            return self.unfinished
        return self.open if _could_go_on(words, parser, state) else self.closed


def could_go_on(words: Words, grammar: Grammar) -> bool:
    parser = Parser(grammar)
    return _could_go_on(words, parser, _state_after(words, parser))


def waits_for(pause: float | None) -> Waits:
    """With a `pause`, a whole sentence ends after so many seconds, and nothing ends sooner."""
    usual = Waits()
    if pause is None:
        return usual
    is_number = isinstance(pause, numbers.Real) and not isinstance(pause, bool)
    if not is_number or not 0 < pause <= limits.MAX_PAUSE_SECONDS:
        raise OptionError(
            f"The pause must be more than 0 and at most {limits.MAX_PAUSE_SECONDS} seconds, "
            f"not {pause!r}."
        )
    ticks = round(pause * TICKS_PER_SECOND) + _ONSET_TICKS
    return Waits(
        closed=ticks,
        open=ticks,
        noisy=max(ticks, usual.noisy),
        unfinished=max(ticks, usual.unfinished),
    )


def _could_go_on(words: Words, parser: Parser, state: State) -> bool:
    return bool(parser.expected(state)) or words[-1:] == (WILDCARD,)


def _state_after(words: Words, parser: Parser) -> State:
    state = parser.start
    for word in words:
        step = parser.step(state, word)
        assert step is not None, "the search follows the grammar"
        state, _ = step
    return state
