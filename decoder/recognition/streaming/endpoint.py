"""How long to wait after the last word before an utterance counts as over."""

import math
import numbers

from attrs import frozen

from decoder import limits
from decoder.audio.voice_activity import VAD_FRAME_RATE
from decoder.errors import OptionError
from decoder.grammar import Grammar, Parser, State
from decoder.grammar.rules import WILDCARD, Words
from decoder.recognition.result import Result, Status, grammar_words

PAUSE_FRAMES = 25  # of quiet, that count as a pause
_ONSET_FRAMES = 8  # that it takes to notice that speech has started again
_STRAY_FRAMES = 50  # by which the words of a rejected guess may end before the speech does
_SURELY_UNEXPLAINED = 0.005  # the confidence of some gaps together
_OTHER_SPEECH_SECONDS = 0.8  # of such gaps; less could be a word that the attempt cut in two


@frozen(kw_only=True)
class Waits:
    """How long to wait after the last word, in frames of 10 ms."""

    closed: int = 25  # the sentence is whole, and no word can follow
    open: int = 55 + _ONSET_FRAMES  # it is whole, but could go on
    noisy: int = 120  # it is whole, but something is still sounding
    unfinished: int = 200  # it is not whole, or it was not understood

    def after(self, words: Words, grammar: Grammar) -> int:
        parser = Parser(grammar)
        state = _state_after(words, parser)
        if parser.final(state) is None:
            return self.unfinished
        return self.open if _could_go_on(words, parser, state) else self.closed

    def after_result(self, result: Result, grammar: Grammar) -> int:
        if result:
            return self.after(grammar_words(result), grammar)
        return 0 if result.status is Status.SILENCE else self.unfinished + _STRAY_FRAMES


def cut_off(result: Result, grammar: Grammar) -> Result:
    """While the speaker goes on, a sentence that could go on too is not known to be whole."""
    words, parser = grammar_words(result), Parser(grammar)
    if not result or not _could_go_on(words, parser, _state_after(words, parser)):
        return result
    return Result(
        status=Status.INCOMPLETE,
        words=result.words,
        gaps=result.gaps,
        confidence=result.confidence,
        stats=result.stats,
        duration=result.duration,
    )


def is_other_speech(result: Result) -> bool:
    """Whether so much speech lies outside the grammar that nothing said later can mend it."""
    spoiling = [gap for gap in result.gaps if gap.confidence < 0.5]
    is_long = sum(gap.end - gap.start for gap in spoiling) >= _OTHER_SPEECH_SECONDS
    is_sure = math.prod(gap.confidence for gap in spoiling) < _SURELY_UNEXPLAINED
    return result.status is Status.REJECTED and is_long and is_sure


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
    frames = round(pause * VAD_FRAME_RATE) + _ONSET_FRAMES
    return Waits(
        closed=frames,
        open=frames,
        noisy=max(frames, usual.noisy),
        unfinished=max(frames, usual.unfinished),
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
