"""How long to wait after the last word before an utterance counts as over."""

from decoder.grammar import Grammar, Parser
from decoder.grammar.rules import Words

# In ticks.
WAIT_IF_CLOSED = 25  # the sentence is whole, and no word can follow
WAIT_IF_OPEN = 55  # it is whole, but could go on
WAIT_IF_UNSURE = 120  # it is not whole, or something is still sounding


def wait_after(words: Words, grammar: Grammar) -> int:
    parser = Parser(grammar)
    state = parser.start
    for word in words:
        step = parser.step(state, word)
        assert step is not None, "the search follows the grammar"
        state, _ = step
    if parser.final(state) is None:
        return WAIT_IF_UNSURE
    return WAIT_IF_OPEN if parser.expected(state) else WAIT_IF_CLOSED
