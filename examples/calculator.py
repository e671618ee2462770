"""Work out a spoken sum: `python -m examples.calculator examples/audio/calculator.flac`."""

import operator
import sys

from lark import Token, Transformer, v_args

from decoder import Decoder, Grammar

NUMBERS = Grammar.from_text("%import decoder.numbers.decimal\nstart: decimal")


@v_args(inline=True)
class Evaluate(Transformer[Token, float]):
    """One method for each kind of node in the trees of `grammars/calculator.lark`."""

    add = operator.add
    subtract = operator.sub
    multiply = operator.mul
    divide = operator.truediv

    def decimal(self, *tokens: Token) -> float:
        parse = NUMBERS.parse(" ".join(tokens))
        assert parse is not None, "the calculator imports the same rule"
        return float(parse.values["decimal"])


if __name__ == "__main__":
    result = Decoder("grammars/calculator.lark").decode(sys.argv[1])
    if not result or result.tree is None:
        sys.exit(f"No sum was heard: {result.status}.")
    print(result.text, "=", Evaluate().transform(result.tree))
