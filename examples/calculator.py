"""Work out a spoken sum: `python -m examples.calculator examples/audio/calculator.flac`."""

import operator
import sys

from lark import Token, Transformer, v_args

from decoder import Decoder
from decoder.library import numbers


@v_args(inline=True)
class Evaluate(Transformer[Token, float]):
    """One method for each kind of node in the trees of `grammars/calculator.lark`."""

    add = operator.add
    subtract = operator.sub
    multiply = operator.mul
    divide = operator.truediv

    def decimal(self, *tokens: Token) -> float:
        return numbers.decimal(" ".join(tokens).split())  # a token can hold several words


if __name__ == "__main__":
    result = Decoder("grammars/calculator.lark").decode(sys.argv[1])
    if not result or result.tree is None:
        sys.exit(f"No sum was heard: {result.status}.")
    print(result.text, "=", Evaluate().transform(result.tree))
