"""Julius grammars: a `.grammar` of rules, with a `.voca` of words beside it."""

import json
import re

import pytest
from click.testing import CliRunner

from decoder import Decoder, Grammar
from decoder.acoustics.models import load_model
from decoder.cli import main
from decoder.errors import GrammarError, LexiconError
from decoder.grammar import Parser, contents_of
from decoder.lexicon.given import given_pronunciations
from decoder.lexicon.lexicon import Lexicon

RULES = """\
S\t: BEGIN ORDER NOISE PLEASE END  # 注文
ORDER: FRUIT
ORDER : FRUIT\t10S
#ORDER : PLEASE
"""
WORDS = """\
% FRUIT  # 果物
竹の子\t t a k e n o k o
メロン m e r o N\x20
\t
%10S
十 j u:
#%GONE
二十 n i j u:
% PLEASE
ください k u d a s a i
% NOISE
間 sp
% BEGIN
<s> silB
% END
</s> silE"""
LETTERS = "%A\na AH\n%B\nb B IY\n%PAUSE\npause sp\n"


@pytest.fixture
def write(tmp_path):
    def write_pair(rules=RULES, words=WORDS, encoding="utf-8", names=("g.grammar", "g.voca")):
        for name, text in zip(names, (rules, words), strict=True):
            (tmp_path / name).write_text(text, encoding, newline="\r\n")
        return tmp_path / names[0]

    return write_pair


def sentences(grammar, longest, words=None):
    parser = Parser(grammar)
    found, prefixes = set(), [((), parser.start)]
    for prefix, state in prefixes:
        if parser.final(state) is not None:
            found.add(" ".join(prefix))
        if len(prefix) < longest:
            steps = ((word, parser.step(state, word)) for word in words or grammar.words)
            prefixes += [((*prefix, word), step[0]) for word, step in steps if step]
    return found


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp", "utf-8", "utf-8-sig", "utf-16"])
def test_every_encoding_gives_the_same_sentences(write, encoding):
    assert sentences(Grammar.from_file(write(encoding=encoding)), 5) == {
        f"{fruit}{count} ください"
        for fruit in ("竹の子", "メロン")
        for count in ("", " 十", " 二十")
    }


@pytest.mark.parametrize("named", ["G.Grammar", "G.VOCA"])
def test_either_file_may_be_named_whatever_the_case(write, named):
    folder = write(names=("G.Grammar", "G.VOCA")).parent
    assert Grammar.from_file(folder / named).parse("メロン ください")


def test_rules_and_categories_are_slots_and_silence_is_not(write):
    rules = "S : QUIET ORDER QUIET\nORDER : FRUIT NOISE 10S\nQUIET : BEGIN NOISE"
    parse = Grammar.from_file(write(rules)).parse("メロン 十")
    assert parse.slots == {"ORDER": "メロン 十", "FRUIT": "メロン", "10S": "十"}
    assert parse.intent == "ORDER"
    assert parse.tree.pretty().split() == ["S", "ORDER", "メロン", "十"]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("L : L PAUSE A\nL : B\nL : L PAUSE", {"b", "b a", "b a a"}),
        ("L : A L\nL : B", {"b", "a b", "a a b"}),
        ("L : A L B\nL : A", {"a", "a a b"}),
        ("L : A start\nstart : B", {"a b"}),
        ("L : A L\nL : PAUSE", {"", "a", "a a", "a a a"}),
    ],
)
def test_rules_may_recurse_anywhere_and_have_any_name(write, rules, expected):
    assert sentences(Grammar.from_file(write(rules, LETTERS)), 3) == expected


def test_a_category_with_a_pause_among_its_words_is_optional(write):
    grammar = Grammar.from_file(write("S : A B", LETTERS + "%A\nquiet sp"))
    assert sentences(grammar, 3) == {"a b", "b"}


def test_another_start_leaves_the_rest_unused(write):
    grammar = Grammar.from_file(write(), start="ORDER")
    assert grammar.parse("メロン 十")
    assert contents_of(grammar).rule_set.unused == ("S", "PLEASE")


@pytest.mark.parametrize(
    ("rules", "words", "message"),
    [
        ("S : A\nS : A PAUS", LETTERS, r"g.grammar:2:7: PAUS is neither .* mean PAUSE\?"),
        ("S : A | B", LETTERS, "g.grammar:1:1: this is not a rule"),
        ("S :", LETTERS, "g.grammar:1:1: this is not a rule"),
        ("# nothing", LETTERS, "g.grammar: there are no rules"),
        ("S : A\nA : B", LETTERS, "A is both a rule and a category"),
        ("S : A C", LETTERS + "%C", "the category C has no words"),
        ("S : A S", LETTERS, "S has no finite sentence"),
        ("S : PAUSE", LETTERS, "S has no words but silence"),
        ("S : A", "a AH", "g.voca:1:1: a is in no category"),
        ("S : A", "%A\n\n a", "g.voca:3:2: a has no phones"),
        ("S : A", "%\na AH", "g.voca:1:1: a category needs one name"),
        ("S : A", "", "g.voca: there are no categories"),
    ],
)
def test_a_fault_is_reported_where_it_is(write, rules, words, message):
    with pytest.raises(GrammarError, match=message):
        Grammar.from_file(write(rules, words))


def test_a_missing_half_is_named(write):
    with pytest.raises(GrammarError, match=r"its words in g\.voca, which is missing"):
        Grammar.from_file(write(names=("g.grammar", "other.voca")))


def test_a_word_keeps_the_readings_of_all_its_categories_unless_overridden(write, tmp_path):
    words = "%A\nread R IY D\nit NO SUCH\n%B\nread R EH D\nread R IY D\n%UNUSED\nread R UW D"
    grammar = Grammar.from_file(write("S : A B", words))
    (tmp_path / "own.dict").write_text("it IH T")
    model = load_model()
    given = given_pronunciations(grammar, {}, Lexicon(model, tmp_path / "own.dict"))
    assert list(given) == ["read"]
    assert [model.units.phones[way[1]] for way in given["read"]] == ["IY", "EH"]


def test_a_phone_that_the_model_lacks_is_reported_with_its_line(write):
    with pytest.raises(LexiconError, match=r"g\.voca:2: the model has no phone 'a', which '竹の子"):
        Decoder(write())


def test_check_needs_no_model_to_find_words_that_sound_the_same(write):
    path = write("S : A", "%A\n橋 h a sh i\n箸 h a sh i\n星 h o sh i")
    report = json.loads(CliRunner().invoke(main, ["check", str(path), "--json"]).stdout)
    assert (report["sentences"], report["sound_alikes"]) == (3, [["橋", "箸"]])


def read_naively(path):
    """The rules, and the words of each category with "" for silence."""
    rule_text, word_text = (
        re.sub("#.*", "", path.with_suffix(suffix).read_text("cp932"))
        for suffix in (".grammar", ".voca")
    )
    rules = [line.replace(":", " ").split() for line in rule_text.splitlines() if ":" in line]
    categories = {}
    for block in word_text.split("%")[1:]:
        (name,), *entries = filter(None, map(str.split, block.splitlines()))
        categories[name] = {
            "" if phones in (["sp"], ["silB"], ["silE"]) else word for word, *phones in entries
        }
    return rules, categories


def expand(rules, categories, longest):
    derived = {name: {tuple(word.split()) for word in words} for name, words in categories.items()}
    size = None
    while size != (size := sum(map(len, derived.values()))):
        for head, *body in rules:
            texts = {()}
            for name in body:
                longer = (text + more for text in texts for more in derived.get(name, ()))
                texts = {text for text in longer if len(text) <= longest}
            derived.setdefault(head, set()).update(texts)
    return {" ".join(text) for text in derived["S"]}


@pytest.mark.parametrize(
    ("name", "longest"),
    [("digit", 9), ("fruit", 9), ("number", 5), ("railroad", 20), ("vfr", 20), ("yesno", 9)],
)
def test_real_grammars_agree_with_a_naive_expansion(shared, name, longest):
    path = shared / "corpora/japanese/grammars" / f"{name}.grammar"
    grammar = Grammar.from_file(path)
    rules, categories = read_naively(path)
    assert {name: set(words.words) for name, words in contents_of(grammar).categories.items()} == {
        name: words for name, words in categories.items() if words != {""}
    }
    # The categories agree, so one word can stand for each.
    chosen = {min(words) for words in categories.values()}
    expected = expand(rules, {name: words & chosen for name, words in categories.items()}, longest)
    assert sentences(grammar, longest, chosen - {""}) == expected
