"""Both of our parsers against independent ones, on seeded random grammars."""

import itertools
import random

import lark
import pytest
from random_grammars import random_grammar

from decoder.grammar import Grammar, Parser
from decoder.grammar.builder import RuleBuilder
from decoder.grammar.contents import Contents
from decoder.grammar.rules import Part, Shape

WORDS = ("a", "b", "c")
LONGEST = 4
SENTENCES = [
    words for length in range(LONGEST + 1) for words in itertools.product(WORDS, repeat=length)
]


def log_weight(parser, words):
    """The weight that the GLR parser gives a sentence, or None if it refuses it."""
    state, total = parser.start, 0.0
    for word in words:
        step = parser.step(state, word)
        assert (step is not None) == any(word in group.words for group in parser.expected(state))
        if step is None:
            return None
        state, total = step[0], total + step[1]
    final = parser.final(state)
    return None if final is None else total + final


def grammar_that_lark_takes(seed):
    """Lark refuses a rule whose optionals expand to the same alternative twice."""
    rng = random.Random(seed)
    while True:
        text = random_grammar(rng, WORDS)
        try:
            return text, lark.Lark(text, lexer="dynamic_complete", ambiguity="forest")
        except lark.GrammarError:
            continue


def has_one_derivation(forest):
    pending, seen = [forest], set()
    while pending:
        node = pending.pop()
        if id(node) not in seen and hasattr(node, "is_ambiguous"):
            seen.add(id(node))
            if node.is_ambiguous:
                return False
            pending += [child for packed in node.children for child in packed.children]
    return True


def typed(tree):
    """Tokens with their types, less the numbers that lark gives to types without a name."""
    if isinstance(tree, lark.Tree):
        return (tree.data, [typed(child) for child in tree.children])
    return tree and (tree.type.rstrip("0123456789"), str(tree))


@pytest.mark.parametrize("seed", range(30))
def test_sentences_and_trees_are_those_of_earley(seed):
    text, forests = grammar_that_lark_takes(seed)
    trees = lark.Lark(text, lexer="dynamic_complete")
    grammar = Grammar.from_text(text)
    parser = Parser(grammar)
    for words in SENTENCES:
        try:
            forest = forests.parse(" ".join(words))
        except lark.UnexpectedInput:
            forest = None
        parse = grammar.parse(words)
        assert (log_weight(parser, words) is None) == (forest is None), (text, words)
        assert (parse is None) == (forest is None), (text, words)
        if forest is not None and has_one_derivation(forest):
            assert typed(parse.tree) == typed(trees.parse(" ".join(words))), (text, words)


@pytest.mark.parametrize("seed", range(100))
def test_no_expected_word_leads_to_a_dead_end(seed):
    rng = random.Random(seed)
    # KIND stays empty, which closes some paths half way.
    text = random_grammar(rng, WORDS).replace("\nKIND:", "\n%declare KIND\nUNUSED:")
    parser = Parser(Grammar.from_text(text))
    state = parser.start
    for _ in range(12):
        words = [word for group in parser.expected(state) for word in group.words]
        if not words:
            break
        state, _ = parser.step(state, rng.choice(words))
        assert parser.expected(state) or parser.final(state) is not None, text


def best_weights(rules):
    """Every short sentence and its best weight, by applying the rules until nothing improves."""
    best = {name: {} for name, _, _ in rules} | {word: {(word,): 0.0} for word in WORDS}
    is_improving = True
    while is_improving:
        is_improving = False
        for name, symbols, weight in rules:
            for choice in itertools.product(*(list(best[symbol].items()) for symbol in symbols)):
                words = tuple(word for phrase, _ in choice for word in phrase)
                total = weight + sum(part_weight for _, part_weight in choice)
                if len(words) <= LONGEST and total > best[name].get(words, float("-inf")):
                    best[name][words] = total
                    is_improving = True
    return best["start"]


@pytest.mark.parametrize("seed", range(60))
def test_a_sentence_weighs_as_much_as_its_best_derivation(seed):
    rng = random.Random(seed)
    names = ("start", "left", "right")
    rules = [
        (name, rng.choices(names + WORDS, k=rng.choice((0, 1, 1, 2, 2))), -rng.randint(0, 8) / 4)
        for name in names * 3
    ]
    builder = RuleBuilder()
    for name, symbols, weight in rules:
        parts = [Part(each) if each in names else builder.literal((each,))[0] for each in symbols]
        builder.add_rule(name, tuple(parts), Shape(label=str(weight)), weight)
    grammar = Grammar("weighted", Contents(builder.build()))
    parser = Parser(grammar)

    expected = best_weights(rules)
    for words in SENTENCES:
        assert log_weight(parser, words) == expected.get(words)
        if words in expected:
            nodes = grammar.parse(words).tree.iter_subtrees()
            assert sum(float(node.data) for node in nodes) == expected[words]
