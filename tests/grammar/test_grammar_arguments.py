"""What a caller may give as a grammar, and how anything else is refused."""

import itertools
from pathlib import Path

import pytest

from decoder.errors import GrammarError, OptionError
from decoder.grammar import Grammar, Parser, grammar_of


def test_a_grammar_is_taken_as_it_is():
    grammar = Grammar.from_text("yes")
    assert grammar_of(grammar, None) is grammar
    with pytest.raises(OptionError, match="has its start already"):
        grammar_of(grammar, "start")


@pytest.mark.parametrize("kind", [str, Path])
def test_a_path_is_read_from_the_start_given(tmp_path, kind):
    (tmp_path / "a.lark").write_text('start: "a" other\nother: "b"')
    assert grammar_of(kind(tmp_path / "a.lark"), "other").words == ("b",)


@pytest.mark.parametrize("kind", [list, tuple, set, iter])
def test_sentences_make_a_grammar_of_just_those(kind):
    grammar = grammar_of(kind(["lights  on\n", "no", " ", "no"]), None)
    assert grammar.words == ("lights", "no", "on")
    assert grammar.parse("lights on") == Grammar.from_text("lights on").parse("lights on")
    assert grammar.parse("lights") is None


@pytest.mark.parametrize("entry", ["# one", 'start: "a" | "b"', "#JSGF V1.0;", "two\nlines"])
def test_an_entry_is_always_one_sentence(entry):
    assert grammar_of([entry], None).parse(entry)


def test_a_set_is_put_in_order():
    def first_words(sentences):
        parser = Parser(grammar_of(sentences, None))
        return [word_set.words for word_set in parser.expected(parser.start)]

    words = set("abcdefghijkl")
    assert first_words(words) == first_words(sorted(words))


def test_endless_sentences_are_refused():
    with pytest.raises(GrammarError, match="there are more than"):
        grammar_of(itertools.repeat("yes"), None)


@pytest.mark.parametrize(
    ("grammar", "start", "message"),
    [
        (None, None, "None is not a grammar. Give the path"),
        (b"a.lark", None, "is not a grammar"),
        ({"yes": True}, None, "is not a grammar"),
        (3.5, None, "is not a grammar"),
        ([], None, "at least one sentence"),
        (["", " "], None, "at least one sentence"),
        ({"yes", 2}, None, "holds 2, which is not text"),
        ([["lights", "on"]], None, "as one string"),
        (["yes"], "start", "Leave out start="),
        ("a.lark", 1, "start= must be a name"),
    ],
)
def test_anything_else_is_refused_with_the_fix(grammar, start, message):
    with pytest.raises(OptionError, match=message):
        grammar_of(grammar, start)


@pytest.mark.parametrize(
    ("read", "message"),
    [
        (lambda: Grammar.from_file(None), "must be a string or a Path"),
        (lambda: Grammar.from_file(b"a.lark"), "must be a string or a Path"),
        (lambda: Grammar.from_text(b"yes"), "Decode the bytes"),
        (lambda: Grammar.from_text(["yes"]), "Join the lines"),
        (lambda: Grammar.from_text(Path("a.lark")), "use Grammar.from_file"),
        (lambda: Grammar.from_text("yes", start=["a"]), "start= must be a name"),
        (lambda: Grammar.from_text("yes", format=["text"]), "format= must be a name"),
    ],
)
def test_the_readers_refuse_wrong_types(read, message):
    with pytest.raises(OptionError, match=message):
        read()
