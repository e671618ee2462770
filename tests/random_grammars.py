"""Small random lark grammars: ambiguous, cyclic, recursive in every way, with empty rules."""

import random
from collections.abc import Sequence

from decoder.errors import GrammarError
from decoder.grammar import Grammar

_RULE_NAMES = ("first", "second", "_hidden")
_REPEATS = ("?", "?", "*", "+", "~2", "~0..2", "~1..3")


def random_grammar(rng: random.Random, words: Sequence[str]) -> str:
    """The text of a grammar over `words` that has at least one sentence, perhaps the empty one."""
    while True:
        text = _Writer(rng, words).grammar()
        try:
            Grammar.from_text(text)
        except GrammarError as error:
            if "no finite sentence" not in str(error):
                raise
        else:
            return text


class _Writer:
    def __init__(self, rng, words):
        self.rng = rng
        self.words = list(words)
        self.rules = ["start", *rng.sample(_RULE_NAMES, rng.randint(0, len(_RULE_NAMES)))]

    def grammar(self):
        lines = [self.rule(name) for name in self.rules]
        lines.append("KIND: " + " | ".join(self.string() for _ in range(self.rng.randint(1, 3))))
        lines.append('%ignore " "')
        return "\n".join(lines) + "\n"

    def rule(self, name):
        is_hidden = name.startswith("_")
        modifiers = ("", "", "!") if is_hidden or name == "start" else ("", "", "!", "?")
        alternatives = []
        for number in range(self.rng.randint(1, 3)):
            has_alias = not is_hidden and self.rng.random() < 0.15
            alternatives.append(self.series(depth=0) + (f" -> alias{number}" if has_alias else ""))
        return f"{self.rng.choice(modifiers)}{name}: {' | '.join(alternatives)}"

    def series(self, depth):
        lengths = (0, 1, 1, 1, 2, 2, 2, 3, 3) if depth == 0 else (1, 1, 2)
        return " ".join(self.item(depth) for _ in range(self.rng.choice(lengths)))

    def item(self, depth):
        roll = self.rng.random()
        if depth == 0 and roll < 0.07:
            return f"[{self.series(depth + 1)}]"
        if depth == 0 and roll < 0.17:
            atom = f"({self.series(depth + 1)} | {self.series(depth + 1)})"
        else:
            atom = self.rng.choices(
                [self.string(), self.rng.choice(self.rules), "KIND"], [5, 3, 1]
            )[0]
        return atom + (self.rng.choice(_REPEATS) if self.rng.random() < 0.2 else "")

    def string(self):
        length = 2 if self.rng.random() < 0.15 else 1
        return '"' + " ".join(self.rng.choices(self.words, k=length)) + '"'
