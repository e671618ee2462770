"""What a grammar's author and the search can rely on."""

import gc
import weakref
from pathlib import Path

import lark
import pytest

from decoder.errors import GrammarError
from decoder.grammar import Grammar, Parser

ROOT = Path(__file__).resolve().parents[2]
CALL = '%declare CONTACT\nstart: "call" CONTACT "now" | "stop"'


def state_after(parser, text):
    state = parser.start
    for word in text.split():
        state, _ = parser.step(state, word)
    return state


def next_words(parser, text=""):
    groups = parser.expected(state_after(parser, text))
    return {word for group in groups for word in group.words}


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ('start: pair{"x", N}\npair{a, b}: a b\nN: "one"', "x one"),
        ('!start: pair{"x", "y"}\npair{a, b}: a "and" b', "x and y"),
        ('start: _list{n, "and"}\n_list{x, sep}: x (sep x)*\n!n: "one" | "two"', "one and two"),
        ('start: twice{wrap}\ntwice{f}: f{N} f{N}\nwrap{x}: "of" x\nN: "n"', "of n of n"),
        ('start: "go" [N "to" n] [N~2] [n+] [_n]\nn: N\n_n: N\nN: "n"', "go"),
        ('start: "go" ["to" [N] | N N N]\nN: "n"', "go"),
        ('!start: "go" _T ["on"] "now"\n_T: "t"\nSOON: "now"', "go t now"),
        ('?start: sum\n?sum: N | sum "plus" N -> add\nN: "one"', "one plus one plus one"),
        ('start: "a".."c" /colou?r/ LETTER\n%import common.LETTER', "b color Q"),
        ('start: n\nn: "one"\n%extend n: "two" -> two', "two"),
        ('start: N\nN: "one"\n%override N: "two"\n%extend N: "three"', "three"),
        ('start: a | b\na: "p" | "q" | "x"\nb: "x"', "x"),
        ('start: a | b\na: "x"\nb.2: "x"', "x"),
    ],
)
def test_the_tree_is_the_one_that_lark_builds(text, sentence):
    text += '\n%ignore " "'
    assert Grammar.from_text(text).parse(sentence).tree == lark.Lark(text).parse(sentence)


def test_the_strings_of_a_terminal_are_separate_words():
    grammar = Grammar.from_text('start: COLOUR\nCOLOUR: SHADE? "blue"\nSHADE: "dark" | "very pale"')
    assert grammar.words == ("blue", "dark", "pale", "very")
    assert grammar.parse("very pale blue").tree.children == ["very pale blue"]


def test_a_pattern_is_split_at_white_space():
    grammar = Grammar.from_text(r"start: /(turn|switch)\s+o(n|ff)/")
    assert grammar.words == ("off", "on", "switch", "turn")


def test_spans_are_in_sentence_order_with_the_outer_first():
    grammar = Grammar.from_text(
        'start: "from" place _to none\n_to: "to" place\n?place: "old"? CITY\nnone:\n'
        'CITY: "new york" | "rome"'
    )
    spans = grammar.parse("from old new york to rome").spans
    assert spans == (("place", 1, 4), ("CITY", 2, 4), ("place", 5, 6), ("CITY", 5, 6))


@pytest.mark.parametrize(
    ("sentence", "intent"), [("tea", "order"), ("stop", "halt"), ("a tea", None), ("yes", None)]
)
def test_the_intent_is_an_alias_or_an_only_rule(sentence, intent):
    text = 'start: order | "stop" -> halt | "a" order | YES\norder: "tea"\nYES: "yes"'
    assert Grammar.from_text(text).parse(sentence).intent == intent


@pytest.mark.parametrize(
    "text", ['start: "a"+', 'start: "a" start?', 'start: start? "a"', 'start: "a" start "a" |']
)
def test_a_long_sentence_needs_no_recursion(text):
    length = 200 if text.endswith("|") else 2000  # a palindrome takes quadratic time
    assert Grammar.from_text(text).parse(["a"] * length) is not None


def test_deep_nesting_needs_no_recursion():
    grammar = Grammar.from_text('start: "open" start? "close"')
    sentence = "open " * 5000 + "close " * 5000
    parser = Parser(grammar)
    assert parser.final(state_after(parser, sentence)) == 0.0
    assert grammar.parse(sentence) is not None


@pytest.mark.parametrize(
    "text",
    [
        'start: ("a" | "b")+',
        'start: "a" start | "b" start | "a"',
        'start: item rest\nrest: item rest |\nitem: "a" | "b"',
        'start: group+ "end"\ngroup: ("a" | "b")+',
        'start: "a"* "b"* ("a" | "b")*',
    ],
)
def test_lists_do_not_make_new_states_for_ever(text):
    parser = Parser(Grammar.from_text(text))
    assert state_after(parser, "a b " * 3) is state_after(parser, "a b " * 9)


def test_prefixes_with_the_same_future_share_a_state():
    parser = Parser(Grammar.from_file(ROOT / "grammars/coffee.lark"))
    first = state_after(parser, "can i get a small dark roast")
    assert first is state_after(parser, "brew an light roast twelve ounce")


def test_a_state_that_nobody_holds_is_freed():
    parser = Parser(Grammar.from_text('start: "open" start? "close"'))
    state = weakref.ref(state_after(parser, "open open open"))
    gc.collect()
    assert state() is None


def test_interchangeable_phrases_share_a_word_set():
    names = " | ".join(f'"first{number}" "last{number}"' for number in range(300))
    parser = Parser(Grammar.from_text(f"start: {names}"))
    assert [len(group.words) for group in parser.expected(parser.start)] == [300]


def test_options_and_repeats_are_not_multiplied_out():
    options = " ".join(f'"w{number}"?' for number in range(30))
    digits = " | ".join(f'"d{number}"' for number in range(10))
    grammar = Grammar.from_text(f"start: {options} ({digits})~1..20")
    assert grammar.parse("w3 w29" + " d7" * 20)
    assert not grammar.parse("w3 w29" + " d7" * 21)


def test_a_rule_that_never_ends_offers_no_words():
    grammar = Grammar.from_text('start: "go" | "loop" again\nagain: "more" again')
    assert grammar.words == ("go",)


def test_an_empty_declared_category_closes_the_paths_through_it():
    empty = Grammar.from_text(CALL)
    filled = empty.with_phrases("CONTACT", ["ada", "ada lovelace", " "])
    assert empty.declared == ("CONTACT",)
    assert next_words(Parser(empty)) == {"stop"}
    assert next_words(Parser(filled), "call ada") == {"lovelace", "now"}
    assert filled.parse("call ada lovelace now").spans == (("CONTACT", 1, 3),)
    assert next_words(Parser(filled.with_phrases("CONTACT", []))) == {"stop"}


def test_new_phrases_leave_the_other_word_sets_alone():
    grammar = Grammar.from_text(CALL)
    first, second = (Parser(grammar.with_phrases("CONTACT", [name])) for name in ("ada", "alan"))
    assert first.expected(first.start) == second.expected(second.start)


@pytest.mark.parametrize(
    ("name", "phrases", "fix"), [("contact", ["ada"], "Did you mean"), ("CONTACT", "ada", "list")]
)
def test_wrong_phrases_are_refused(name, phrases, fix):
    with pytest.raises(GrammarError, match=fix):
        Grammar.from_text(CALL).with_phrases(name, phrases)


def test_an_import_is_found_beside_the_file_in_any_encoding(tmp_path):
    (tmp_path / "main.lark").write_text('%import .menu.drink\nstart: "a" drink')
    (tmp_path / "menu.lark").write_text('drink: "café" | _tea\n_tea: "tea"', encoding="utf-16")
    assert Grammar.from_file(tmp_path / "main.lark").words == ("a", "café", "tea")


def test_a_long_code_is_said_digit_by_digit():
    codes = Grammar.from_text('start: "zip" CODE\nCODE: /[0-9]{5}/')
    assert codes.parse("zip 9 0 2 1 0").slots == {"CODE": "9 0 2 1 0"}
    assert len(codes.words) == 11
    assert Grammar.from_text("start: YEAR\nYEAR: /[0-9]{4}/").parse("1984")
