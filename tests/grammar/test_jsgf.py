"""JSGF grammars mean what the W3C Note says."""

import itertools
import math
import random

import pytest

from decoder import Decoder, Grammar
from decoder.errors import GrammarError
from decoder.grammar import Parser
from decoder.limits import MAX_BRACKET_DEPTH, MAX_IMPORT_DEPTH, MAX_SEQUENCE_LENGTH

HEAD = "#JSGF V1.0;\ngrammar main;\n"
WORDS = ("a", "b", "c")
LONGEST = 4  # words in the sentences that are enumerated


def jsgf(rules, start=None):
    return Grammar.from_text(HEAD + rules, start)


def load(folder, main, **others):
    for name, text in {"main": main, **others}.items():
        path = folder / f"{name.replace('__', '/')}.gram"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#JSGF V1.0;\ngrammar {name.replace('__', '.')};\n{text}")
    return Grammar.from_file(folder / "main.gram")


def next_words(parser, state):
    return sorted({word for word_set in parser.expected(state) for word in word_set.words})


def language(grammar):
    """The log weight of each short sentence that the search could put out."""
    parser = Parser(grammar)
    found = {}
    pending = [((), parser.start, 0.0)]
    for words, state, weight in pending:
        if (final := parser.final(state)) is not None:
            found[" ".join(words)] = weight + final
        for word in next_words(parser, state) if len(words) < LONGEST else ():
            after, step = parser.step(state, word)
            pending.append(((*words, word), after, weight + step))
    return found


def test_public_rules_are_live_and_name_the_intent():
    grammar = jsgf("public <go> = go <_to> <room>; public <halt> = stop; <room> = bed; <_to> = to;")
    assert set(language(grammar)) == {"go to bed", "stop"}
    parse = grammar.parse("go to bed")
    assert (parse.intent, parse.slots) == ("go", {"go": "go to bed", "room": "bed"})


@pytest.mark.parametrize("start", ["halt", "<halt>", "main.halt"])
def test_start_picks_one_rule(start):
    assert set(language(jsgf("public <start> = go; public <halt> = stop;", start))) == {"stop"}


def test_comments_quotes_and_odd_names_are_read():
    rules = r"""/** doc; */ public <a+b;(c)> = "New York" /* | x */ "\"//" // ; y
        | public don't <NULL> | never <VOID>;"""
    assert set(language(jsgf(rules))) == {'New York "//', "public don't"}


@pytest.mark.parametrize("eight", ["8", "8.", "8f", "8.0D", ".8e1", "80E-1", " +8 "])
def test_weights_are_relative_to_the_heaviest_and_zero_is_never(eight):
    weights = language(jsgf(f"public <s> = /{eight}/ a | /2/ b | /0/ c;"))
    assert weights == pytest.approx({"a": 0, "b": math.log(1 / 4)})


def test_tags_come_in_spoken_order_with_inner_first():
    grammar = jsgf(
        r"public <s> = (<n> {n})+ {all} [x {no}] <NULL> { \}\\ } {}; <n> = a {1} | b {2};"
    )
    assert grammar.parse("b a").tags == ("2", "n", "1", "n", "all", " }\\ ", "")


def test_a_long_tagged_list_is_one_category():
    entries = " | ".join(f"name{number} x {{{number}}}" for number in range(40))
    grammar = jsgf(f"public <s> = ({entries}) {{done}};")
    assert grammar.parse("name7 x").tags == ("7", "done")
    parser = Parser(grammar)
    assert len(parser.expected(parser.start)) == 1


def test_imports_and_qualified_names_are_resolved(tmp_path):
    grammar = load(
        tmp_path,
        "import <shop.menu.*>; import <polite.please>;"
        "public <s> = <drink> | <menu.drink> <please> | <shop.sizes.big> <main.drink>;"
        "<drink> = water;",
        shop__menu="public <drink> = <own> | <shop.sizes.big>; <own> = tea;",
        shop__sizes="public <big> = large;",
        polite="public <please> = <own>; <own> = please;",
    )
    assert set(language(grammar)) == {"water", "tea please", "large please", "large water"}


def test_the_library_gives_values():
    grammar = jsgf("import <decoder.numbers.number>; public <s> = add <number>;")
    assert grammar.parse("add forty two").values["number"] == 42


def test_a_rule_named_like_one_of_the_library_keeps_its_text():
    grammar = jsgf("public <s> = <number> <decoder.numbers.number>; <number> = many;")
    values = grammar.parse("many two").values
    assert (values["number"], values["numbers_number"]) == ("many", 2)


@pytest.mark.parametrize(
    ("header", "encoding", "word"),
    [
        ("ISO8859-5 ru", "iso8859_5", "да"),
        ("JIS ja", "iso2022_jp", "はい"),
        ("SJIS", "shift_jis", "はい"),
        ("ISO8859-1", "utf-8", "café"),
        ("UTF-8", "cp1252", "café"),
        ("UTF-8", "utf-16", "café"),
    ],
)
def test_the_header_gives_the_encoding_unless_the_bytes_say_otherwise(
    tmp_path, header, encoding, word
):
    path = tmp_path / "main.gram"
    path.write_bytes(f"#JSGF V1.0 {header};\r\npublic <s> = {word};".encode(encoding))
    assert Grammar.from_file(path).words == (word,)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("public <s> = <drnk>; <drink> = a;", "3:14: <drnk> is used but .* Did you mean drink"),
        ("public <s> = a\n<t> = b;", "4:5: .* End the rule <s> with a semicolon"),
        ("public <s> = a | ;", "3:18: .* write <NULL>"),
        ("public <s> = (a];", r"3:16: .* Close the open bracket with \)"),
        ("public <s> = a**;", "3:16: .* one \\* or"),
        ("public <s> = a {b;", "3:16: .* Close this tag"),
        ("public <s> = a; /* b", "3:17: .* Close this comment"),
        ("public <s> = /1/ a | b;", "3:22: .* every alternative, or to none"),
        ("public <s> = /-1/ a;", "3:14: a weight is a number"),
        ("public <s> = /0/ a;", "3:14: every alternative has weight zero"),
        ("public <s> = a; <s> = b;", "3:17: <s> is defined more than once"),
        ("public <s> = a <s>;", "3:8: <s> has no finite sentence"),
        ("<s> = a;", "3:1: there is no public rule"),
        ("import <none.*>; public <s> = a;", "3:8: there is no grammar none"),
        ("import <one.own>; public <s> = a;", "3:8: <own> is private"),
        ("import <one.*>; import <two.*>; public <s> = <x>;", "Write <one.x> or <two.x>"),
        ("import <back.*>; public <s> = a;", "circular import: .*main.gram -> .*back.gram -> "),
        pytest.param("public <s> = " + "(" * (MAX_BRACKET_DEPTH + 1), "too deeply", id="deep"),
        pytest.param(f"public <s> = {'a ' * MAX_SEQUENCE_LENGTH} b;", "in a row", id="long"),
    ],
)
def test_a_fault_is_placed_and_a_fix_offered(tmp_path, rules, message):
    others = {"one": "public <x> = a; <own> = b;", "two": "public <x> = b;"}
    with pytest.raises(GrammarError, match=message):
        load(tmp_path, rules, back="import <main.s>;", **others)


def test_a_long_chain_of_imports_is_refused(tmp_path):
    chain = {f"g{number}": f"import <g{number + 1}.*>;" for number in range(MAX_IMPORT_DEPTH + 1)}
    with pytest.raises(GrammarError, match="imports nest more than"):
        load(tmp_path, "import <g0.*>; public <s> = a;", **chain)


def unite(languages):
    united = {}
    for sentence, weight in itertools.chain.from_iterable(languages):
        united[sentence] = max(weight, united.get(sentence, -math.inf))
    return united


def concatenate(left, right):
    pairs = itertools.product(left.items(), right.items())
    return unite([[(x + y, v + w) for (x, v), (y, w) in pairs if len(x + y) <= LONGEST]])


def one_or_more(sentences):
    repeated = sentences
    for _ in range(LONGEST):
        repeated = unite([sentences.items(), concatenate(repeated, sentences).items()])
    return repeated


def optional(sentences):
    return {**sentences, (): 0.0}


def random_expansion(rng, names, depth):
    """Some JSGF, and a function from the languages of the rules to its own."""
    kind = rng.choice("wwwwrrk" + "ssscc[*+t" * (depth > 0) * 2)
    if kind == "w":
        word = rng.choice(WORDS)
        return word, lambda _: {(word,): 0.0}
    if kind == "r":
        name = rng.choice(names)
        return f"<{name}>", lambda rules: rules[name]
    if kind == "k":
        return rng.choice([("<NULL>", lambda _: {(): 0.0}), ("<VOID>", lambda _: {})])
    (x, first), (y, second) = (random_expansion(rng, names, depth - 1) for _ in range(2))
    weight = rng.choice([None, 0, 1, 3])
    share = 1 if weight is None else weight / 4

    def choice(rules):
        lighter = concatenate(second(rules), {(): math.log(share)} if share else {})
        return unite([first(rules).items(), lighter.items()])

    return {
        "s": (f"{x} {y}", lambda rules: concatenate(first(rules), second(rules))),
        "c": (f"({x} | {y})" if weight is None else f"(/4/ {x} | /{weight}/ {y})", choice),
        "[": (f"[{x}]", lambda rules: optional(first(rules))),
        "*": (f"({x})*", lambda rules: optional(one_or_more(first(rules)))),
        "+": (f"({x})+", lambda rules: one_or_more(first(rules))),
        "t": (f"{x} {{tag}}", first),
    }[kind]


@pytest.mark.parametrize("seed", range(100))
def test_a_random_grammar_gives_exactly_its_language(seed):
    rng = random.Random(seed)
    names = ["start", "other", "inner"]
    bodies = {name: [random_expansion(rng, names, 3) for _ in range(2)] for name in names}
    bodies["start"].append(("c c", lambda _: {("c", "c"): 0.0}))
    text = "".join(
        f"{'public ' * (name != 'inner')}<{name}> = {' | '.join(text for text, _ in body)};\n"
        for name, body in bodies.items()
    )
    before, rules = None, {name: {} for name in names}
    while rules != before:
        before = rules
        rules = {
            name: unite(meaning(before).items() for _, meaning in body)
            for name, body in bodies.items()
        }
    sentences = unite([rules["start"].items(), rules["other"].items()])
    expected = {" ".join(words): weight for words, weight in sentences.items()}

    grammar = jsgf(text)
    assert language(grammar) == pytest.approx(expected, abs=1e-6), text
    assert all(grammar.parse(sentence) for sentence in list(expected)[:10]), text


@pytest.mark.parametrize("name", ["coffee", "census", "digits"])
def test_a_corpus_has_the_same_language_and_weights_in_both_formats(shared, name):
    folder = shared / "corpora" / name
    ours, theirs = (Parser(Grammar.from_file(folder / f"{name}.{end}")) for end in ("gram", "lark"))
    pending = [(ours.start, theirs.start)]
    seen = set(pending)
    for left, right in pending:
        assert ours.final(left) == theirs.final(right)
        assert next_words(ours, left) == next_words(theirs, right)
        for word in next_words(ours, left):
            states, weights = zip(ours.step(left, word), theirs.step(right, word), strict=True)
            assert weights[0] == weights[1]
            if states not in seen:
                seen.add(states)
                pending.append(states)


@pytest.mark.parametrize("name", ["coffee", "census", "digits"])
def test_recordings_give_the_same_sentences_in_both_formats(shared, name):
    folder = shared / "corpora" / name
    decoders = [Decoder(folder / f"{name}.{end}", reject=False) for end in ("gram", "lark")]
    for recording in sorted((folder / "audio").iterdir())[:2]:
        ours, theirs = (decoder.decode(recording) for decoder in decoders)
        assert ours.text == theirs.text != ""
