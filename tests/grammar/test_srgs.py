"""SRGS beyond the W3C's suite: values, builtins, weights, and what must be refused."""

import datetime
import math
from decimal import Decimal

import pytest

from decoder import Decoder, Grammar, GrammarError, Money
from decoder.grammar import Parser

HEADER = "#ABNF 1.0;\nlanguage en-US;\nroot $main;\n"
SCRIPTED = HEADER + "tag-format <semantics/1.0>;\n"
XML = (
    '<?xml version="1.0"?>\n{doctype}<grammar xmlns="http://www.w3.org/2001/06/grammar" '
    'version="1.0" xml:lang="en" root="main" {attributes}>\n<rule id="main">{body}</rule></grammar>'
)
ORDER = (
    SCRIPTED
    + """
public $main = [please] $count $drink {out.count = rules.count; out.drink = rules.drink.name}
    (and {out.more = true})<0-1 /0.2/> $GARBAGE;
$count = {out = 0} ($tens {out = rules.latest() * 10})<0-1> $digit {out += rules.digit};
$tens = twenty {out = 2} | /0.5/ thirty {out = "3"};
$digit = one {out = 1} | two!en-GB {out = (1 + 1)} | $<builtin:grammar/digits?length=3>;
$drink = "iced tea" {!{out = {}; out.name = 'it\\'s ' + 1 + 1}!} | coffee {out.name = rules.none};
"""
)


def xml(body, doctype="", attributes=""):
    return XML.format(body=body, doctype=doctype, attributes=attributes)


def log_weight(grammar, text):
    parser, total = Parser(grammar), 0.0
    state = parser.start
    for word in text.split():
        state, step = parser.step(state, word)
        total += step
    return total + parser.final(state)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("please twenty two iced tea", {"count": 22, "drink": "it's 11"}),
        ("thirty one coffee and so on", {"count": 31, "drink": None, "more": True}),
        ("four oh oh coffee", {"count": "0400", "drink": None}),
    ],
)
def test_scripts_give_what_javascript_would(caplog, text, value):
    assert Grammar.from_text(ORDER).parse(text).values["main"] == value
    assert not caplog.text


def test_literals_and_defaults_give_values():
    rules = "$main = to $city; $city = $big | paris; $big = new york {NYC} | boston;"
    grammar = Grammar.from_text(HEADER + "tag-format <semantics/1.0-literals>;" + rules)
    assert grammar.parse("to new york").values == {"main": "NYC", "city": "NYC", "big": "NYC"}
    assert grammar.parse("to paris").values == {"main": "paris", "city": "paris"}


@pytest.mark.parametrize(
    "tag", ["out = eval('1')", "out = 3 / 1", "var a = 1", "if (x) out = 1", "out = rules.a.length"]
)
def test_any_other_tag_stays_text_with_one_warning(caplog, tag):
    grammar = Grammar.from_text(SCRIPTED + f"$main = yes {{out = 1}} {{{tag}}} | no {{{tag}}};")
    parse = grammar.parse("yes")
    assert (parse.tags, parse.values) == (("out = 1", tag), {"main": None})
    assert caplog.text.count("stays text") == 1


@pytest.mark.parametrize("tag", ["out.a = out; out.b = out", "out = out + out", "out *= out"])
def test_a_value_cannot_grow_without_bound(tag):
    first = "{out = 99}" if "*" in tag else "{out = 'x'}" if "+" in tag else ""
    grammar = Grammar.from_text(SCRIPTED + f"$main = {first} (a {{{tag}}})<1->;")
    assert grammar.parse(["a"] * 100).values == {"main": None}


@pytest.mark.parametrize(
    ("tag", "value"),
    [
        ("out = meta.current().text", "to new york now"),
        ("out = meta.city.text + meta.latest().text", "new yorknew york"),
        ("out = new Object; out.a = 1", {"a": 1}),
        ("out = {n: rules.city - 2 - 3, 'b c': [1, {}, []],}", {"n": 7, "b c": [1, {}, []]}),
        ("out = Number(rules.city) + 1", 13),
        ("out = parseInt(rules.city + 'th', 10) + parseInt(-2.9)", 10),
        ("out = parseInt('x')", None),
        ("out = 10; out -= -2 * 3", 16),
        ("out = String(1) + 2", "12"),
    ],
)
def test_common_tags_give_what_javascript_would(caplog, tag, value):
    rules = f"$main = to $city {{!{{ {tag} }}!}} now; $city = new york {{out = '12'}};"
    assert Grammar.from_text(SCRIPTED + rules).parse("to new york now").values["main"] == value
    assert not caplog.text


def test_a_value_that_depends_on_an_unread_tag_is_none():
    rules = """$main = $tens $unit {out.sum = rules.tens + rules.unit; out.unit = rules.unit};
    $tens = ten {out = Math.abs(10)}; $unit = one {out = 1};"""
    values = Grammar.from_text(SCRIPTED + rules).parse("ten one").values
    assert values == {"main": {"sum": None, "unit": 1}, "tens": None, "unit": 1}


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "$main = second {out = 'slow'};",
        HEADER + 'tag-format "semantics/1.0"; $main = second {out = "slow"};',
        xml("second<tag>out='slow'</tag>").replace('xmlns="http://www.w3.org/2001/06/grammar"', ""),
    ],
)
def test_common_slips_load_with_one_warning(caplog, text):
    assert Grammar.from_text(text).parse("second").values["main"] == "slow"
    assert len(caplog.records) == 1


@pytest.mark.parametrize(
    ("name", "text", "form"),
    [
        ("date", "march fourteenth two thousand one", "20010314"),
        ("date", "the third of may", "????0503"),
        ("time", "seven thirty p m", "0730p"),
        ("time", "seven thirty", "0730?"),
        ("time", "nineteen oh five", "1905h"),
        ("currency", "a dollar fifty", "USD1.50"),
        ("boolean", "no", "false"),
        ("phone", "five five five oh one hundred extension two", "5550100x2"),
    ],
)
def test_a_builtin_is_joined_to_a_string_as_in_voicexml(name, text, form):
    rules = f"$main = $<builtin:grammar/{name}> {{out = 'is ' + rules.latest()}};"
    assert Grammar.from_text(SCRIPTED + rules).parse(text).values["main"] == f"is {form}"


def test_builtins_are_refused_in_another_language():
    with pytest.raises(GrammarError, match="are English"):
        Grammar.from_text("#ABNF 1.0;\nlanguage fr; public $a = $<builtin:grammar/digits>;")


def test_a_long_list_keeps_its_tokens_and_tags():
    items = "".join(f'<item>"no {n}" x<tag>out = {n}</tag></item>' for n in range(1000))
    text = xml(f"<one-of>{items}</one-of>", attributes='tag-format="semantics/1.0"')
    parse = Grammar.from_text(text).parse("no 77 x")
    assert parse.tree.children[0].children == ["no 77", "x", "out = 77"]
    assert parse.values == {"main": 77}


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("digits", "oh double seven", "077"),
        ("digits?minlength=2;maxlength=3", "one two", "12"),
        ("number", "minus twenty one", -21),
        ("boolean", "yes please", True),
        ("date", "the third of may nineteen ninety", datetime.date(1990, 5, 3)),
        ("time", "seven thirty p m", datetime.time(19, 30)),
        ("currency", "a dollar fifty", Money(Decimal("1.50"), "USD")),
    ],
)
def test_builtins_come_from_the_library(name, text, value):
    grammar = Grammar.from_text(xml(f'say <ruleref uri="builtin:grammar/{name}"/> now'))
    assert grammar.parse(f"say {text} now").values["main"] == value
    assert Grammar.from_file(f"builtin:grammar/{name}").parse(text).values["value"] == value


def test_weights_and_probabilities_weigh_but_never_forbid():
    grammar = Grammar.from_text(HEADER + "$main = (/4/ a | b | /0/ c) d<0-2 /0.2/> e<1- /0.2/>;")
    quarter = math.log(1 / 4)
    assert log_weight(grammar, "a e") == 0
    assert log_weight(grammar, "b d d e e") == pytest.approx(4 * quarter)
    assert grammar.parse("c e")


def test_speech_gets_values_and_garbage_takes_the_rest():
    rules = "$main = remind me to $GARBAGE at $<builtin:grammar/number> {out.hour = rules.number};"
    result = Decoder(Grammar.from_text(SCRIPTED + rules)).decode("builtin:remind.flac")
    assert (result.text, result.values["main"]) == ("remind me to ... at five", {"hour": 5})


def test_dtmf_parses_text_but_cannot_be_heard():
    keys = Grammar.from_text('#ABNF 1.0;\nmode dtmf;\npublic $main = 1 star "#" A;')
    assert keys.parse("1 * # A")
    with pytest.raises(GrammarError, match="keys of a telephone"):
        Decoder(keys)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "keys.gram").write_text("#ABNF 1.0;\nmode dtmf;\nroot $a;\n$a = 1;")
    (tmp_path / "rootless.gram").write_text("#ABNF 1.0;\nlanguage en;\npublic $a = a;\n$b = b;")
    (tmp_path / "secret.txt").write_text("swordfish")
    return tmp_path


@pytest.mark.parametrize(
    ("text", "line", "fault"),
    [
        (HEADER + "$main = $<http://127.0.0.1:9/a.gram>;", 4, "Save the file beside"),
        (
            HEADER + "base <http://127.0.0.1:9/>;\n$main = $<rootless.gram#a>;",
            5,
            "nothing is fetched",
        ),
        (HEADER + "$main = $<keys.gram>;", 4, "has the mode dtmf"),
        (HEADER + "$main = $<rootless.gram>;", 4, "declares no root"),
        (HEADER + "$main = $<rootless.gram#b>;", 4, "b is private"),
        (HEADER + "$main = $<rootless.gram#a>~<application/srgs+xml>;", 4, "Correct the type"),
        (HEADER + "$main = a;\n$unused = $lost;", 5, "has no rule lost"),
        (HEADER + "$main = a | ;", 4, "Something is missing"),
        (HEADER + "$main = a<3-2>;", 4, "smaller first"),
        (HEADER + "$main = a<0-1 /2/>;", 4, "from 0 to 1"),
        (HEADER + "$main = a;\nmode voice;", 5, "after all declarations"),
        (HEADER + "$other = a;", 3, "no rule main"),
        ("#ABNF 1.0;\nmode dtmf;\npublic $a = 1 *;", 3, "a key in quotes"),
        ("#ABNF 1.0;\nmode dtmf;\npublic $a = yes;", 3, "only the keys"),
        (xml("a").replace(' xmlns="', ' xmlns="other'), 2, "SRGS begins with"),
        (xml("<one-of>a</one-of>"), 3, "only items"),
        (xml("<one-of/>"), 3, "needs an item"),
        (xml('<ruleref uri="#main" special="NULL"/>'), 3, "write <ruleref"),
        (xml('<item repaet="2">a</item>'), 3, "no attribute repaet"),
        (xml("<item>a</itme>"), 3, "not well-formed"),
        (xml("&e;", '<!DOCTYPE grammar [<!ENTITY e "a">]>'), 2, "entities are not"),
        (xml("&e;", '<!DOCTYPE grammar [<!ENTITY e SYSTEM "secret.txt">]>'), 2, "entities are not"),
        (xml("&e;", '<!DOCTYPE grammar SYSTEM "secret.txt">'), 3, "entities are not"),
    ],
)
def test_an_illegal_grammar_is_refused_with_its_line(folder, text, line, fault):
    (folder / "main.gram").write_text(text)
    with pytest.raises(GrammarError, match=f"main.gram:{line}:\\d+: .*{fault}"):
        Grammar.from_file(folder / "main.gram")


def test_files_of_both_forms_may_refer_to_one_another_in_a_circle(tmp_path):
    (tmp_path / "a b.gram").write_text(HEADER + "$main = on [$<other.grxml>];")
    (tmp_path / "other.grxml").write_text(xml('and <ruleref uri="a%20b.gram"/>'))
    assert Grammar.from_file(tmp_path / "a b.gram").parse("on and on and on")


@pytest.mark.parametrize(("name", "word"), [("ISO-8859-1", "äöü"), ("Shift_JIS", "はい")])
def test_a_declared_encoding_is_used(tmp_path, name, word):
    abnf = HEADER.replace("1.0;", f"1.0 {name};") + f"$main = {word};"
    for text in (abnf, xml(word).replace('"1.0"?>', f'"1.0" encoding="{name}"?>')):
        (tmp_path / "g").write_bytes(text.encode(name))
        assert Grammar.from_file(tmp_path / "g").words == (word,)


def test_a_lexicon_is_ignored_with_a_warning(caplog):
    assert Grammar.from_text(HEADER + "lexicon <http://127.0.0.1:9/a.pls>;\n$main = a;").parse("a")
    assert "<text>:4:1: this lexicon is ignored" in caplog.text


def test_a_weight_too_large_for_a_float_is_refused():
    text = f"#ABNF 1.0;\nlanguage en; root $a;\n$a = /{'9' * 400}/ yes | no;"
    with pytest.raises(GrammarError, match=r":3:.*plain number"):
        Grammar.from_text(text)


def test_spaces_may_follow_the_header():
    assert Grammar.from_text("#ABNF 1.0;  \nlanguage en; root $a; $a = yes;").words == ("yes",)
