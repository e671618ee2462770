"""Grammars, dictionaries and models as other tools write them, and as newcomers mistype them."""

import math

import pytest
from click.testing import CliRunner

from decoder import Decoder, Grammar, GrammarError, ModelError, NGram
from decoder.cli import main
from decoder.grammar.sampling import Sampler
from decoder.lexicon.dictionary import Dictionary
from decoder.support.resources import data_folder

JSGF = "#JSGF V1.0;\ngrammar g;\n"
JULIUS_RULES = "S : NS_B W NS_E\n"
JULIUS_SILENCE = "% NS_B\n<s> sil\n% NS_E\n</s> sil\n"


def saved(folder, name, content, encoding="utf-8"):
    (folder / name).write_bytes(content.encode(encoding) if isinstance(content, str) else content)
    return folder / name


def julius(folder, words):
    saved(folder, "g.voca", JULIUS_SILENCE + words)
    return saved(folder, "g.grammar", JULIUS_RULES)


@pytest.mark.parametrize(
    "path", sorted(data_folder("grammars").glob("*.lark")), ids=lambda path: path.stem
)
def test_every_shipped_grammar_has_a_name_and_draws_no_warning(path, caplog):
    grammar = Grammar.from_file(f"builtin:{path.stem}")
    assert grammar.parse(Sampler(grammar, 0).sentence())
    assert not caplog.text


def test_a_shipped_library_gives_values():
    assert Grammar.from_file("builtin:numbers", "integer").parse("minus two").values == {
        "integer": -2
    }


def test_a_wrong_name_lists_the_shipped_grammars():
    with pytest.raises(GrammarError, match=r"(?s)Did you mean coffee.*calculator, census"):
        Decoder("builtin:cofee")


@pytest.mark.parametrize(
    ("text", "place", "mark"),
    [
        ("stop\nturn on [the] light", "2:9", "[the]"),
        ("turn (on|off)", "1:6", "(on|off)"),
        ("call {name}", "1:6", "{name}"),
        ("lights on  # the kitchen", "1:10", "# the kitchen"),
        ("1. lights on\n2. lights off", "1:1", "1."),
        ("- lights on", "1:1", "-"),
        ('start: "turn on [the] light"', "1:17", "[the]"),
        (JSGF + "public <a> = on the? light;", "3:17", "the?"),
        (JSGF + "public <a> = ten | fifteen:15;", "3:20", "fifteen:15"),
        (JSGF + "public <a> = yes # sure\n | no;", "3:18", "#"),
        (JSGF + 'public <a> = "on [the] light";', "3:18", "[the]"),
    ],
)
def test_marks_of_another_syntax_get_a_warning(caplog, text, place, mark):
    Grammar.from_text(text)
    assert f"<text>:{place}: {mark!r} looks like" in caplog.text


def test_ordinary_punctuation_gets_no_warning(caplog):
    Grammar.from_text("Is it 7:30?\npress #\nroom # 5\nNote: it's $5.20\n3.14\n-5 degrees")
    Grammar.from_text('start: "[" "#" "|" "]" // [not] a string')
    assert not caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "start: number",
        "%import decoder.number\nstart: number",
        "%import numbers.number\nstart: number",
        "%import decoder.numbers.NUMBER\nstart: NUMBER",
        "%import decoder.number.number\nstart: number",
        "%import common.INT\nstart: INT",
        "%import common.SIGNED_NUMBER\nstart: SIGNED_NUMBER",
        'start: "volume" /\\d+/',
        'start: "1".."20"',
        JSGF + "public <a> = <number>;",
        JSGF + "import <decoder.number>;\npublic <a> = <number>;",
    ],
)
def test_any_attempt_at_numbers_points_to_the_library(text):
    with pytest.raises(GrammarError, match=r"import <?decoder\.numbers\.number"):
        Grammar.from_text(text, format="jsgf" if text.startswith("#") else "lark")


@pytest.mark.parametrize(
    "text",
    [
        "%import decoder.numbers (number, from_minus_3_to_120)\n"
        "start: level\nlevel: from_minus_3_to_120",
        "%import decoder.numbers.from_minus_3_to_120 -> level\nstart: level",
        JSGF + "import <decoder.numbers.from_minus_3_to_120>;\n"
        "public <level> = <from_minus_3_to_120>;",
    ],
)
def test_a_range_has_just_its_numbers_with_the_values_of_the_library(text):
    ranged, library = Grammar.from_text(text), Grammar.from_file("builtin:numbers", "integer")
    sampler, values = Sampler(ranged, 0), set()
    for words in {sampler.sentence() for _ in range(3000)}:
        value = ranged.parse(words).values["level"]
        assert value == library.parse(words).values["integer"]
        values.add(value)
    assert values == set(range(-3, 121))


@pytest.mark.parametrize(("name", "fault"), [("from_9_to_1", "empty"), ("from_0_to_99999", "more")])
def test_an_impossible_range_is_refused(name, fault):
    with pytest.raises(GrammarError, match=f"1:25: .*{fault}"):
        Grammar.from_text(f"%import decoder.numbers.{name}\nstart: {name}")


@pytest.mark.parametrize(
    ("declared", "encoding", "word"),
    [("ISO8859-1", "latin-1", "äöüß"), ("Windows-31J", "cp932", "①番"), ("KOI8-R", "koi8-r", "да")],
)
def test_jsgf_is_read_in_its_declared_encoding_after_comments(tmp_path, declared, encoding, word):
    text = f"// a kiosk\n/* its\nanswers */\n#JSGF V1.0 {declared};\npublic <a> = {word};"
    assert Grammar.from_file(saved(tmp_path, "g.gram", text, encoding)).words == (word,)


def test_a_tag_keeps_the_backslashes_of_its_script():
    grammar = Grammar.from_text(JSGF + r'public <a> = yes {say("\"a\"\n") \} \\};')
    assert grammar.parse("yes").tags == (r'say("\"a\"\n") } ' + "\\",)


def test_an_english_julius_grammar_is_heard(tmp_path):
    grammar = julius(tmp_path, "% W  the answers\nyes y eh s sp\nhello hh ax l ow\n")
    assert Decoder(grammar).decode("builtin:yes.flac").slots["W"] == "yes"


def test_an_ideographic_space_is_part_of_a_word_unless_phones_follow(tmp_path):
    grammar = julius(tmp_path, "% W\n山田\u3000花子\ty a m a\nみかん\u3000m i k a N\n")
    assert Grammar.from_file(grammar).words == ("みかん", "山田\u3000花子")


def test_check_fails_what_decode_would_refuse(tmp_path):
    checked = CliRunner().invoke(main, ["check", str(julius(tmp_path, "% W\nはい h a i\n"))])
    assert checked.exit_code == 1
    assert "Sentences  1" in checked.stdout
    assert "g.voca:6: the model has no phone 'h'" in checked.stderr


def test_a_compiled_automaton_is_named(tmp_path):
    with pytest.raises(GrammarError, match=r"compiled Julius.*\.voca"):
        Grammar.from_file(saved(tmp_path, "g.dfa", "0 1 1 0 0\n1 -1 -1 1 0\n"))


def arpa(folder, *unigrams, first=""):
    lines = [first, "\\data\\", f"ngram 1={len(unigrams)}", "\\1-grams:", *unigrams, "\\end\\"]
    return NGram.from_file(saved(folder, "lm", "\n".join(lines)), weight=1 / math.log(10))


@pytest.mark.parametrize("word", ["a\xa0b", "\u3000", "a\u3000", "\x1ca"])
def test_only_ascii_blanks_part_the_fields_of_arpa(tmp_path, word):
    assert arpa(tmp_path, f"-1\t{word}", "-2 no").step((), word)[1] == pytest.approx(-1)


@pytest.mark.parametrize("never", ["-98.9912 <s>", "-20 <s>", "-99 <pad>"])
def test_a_marker_is_not_the_rarest_word(tmp_path, never):
    assert arpa(tmp_path, never, "-0.6 no").step((), "yes")[1] == pytest.approx(-0.6)


def test_the_intermediate_format_of_irstlm_is_refused_by_name(tmp_path):
    with pytest.raises(ModelError, match=r"iARPA.*compile-lm"):
        arpa(tmp_path, "-1 yes", first="iARPA")


@pytest.mark.parametrize(
    ("head", "kind"),
    [
        (b"Trie Language Model\3", "pocketsphinx_lm_convert"),
        (b"\x11\0\0\0Darpa Trigram LM\0", "pocketsphinx_lm_convert"),
        (b"mmap lm http://kheafield.com/code format version 5\n\0", "KenLM"),
        (b"julius_bingram_v5\n\0", "Julius"),
    ],
)
def test_a_binary_language_model_is_named(tmp_path, head, kind):
    with pytest.raises(ModelError, match=kind):
        NGram.from_file(saved(tmp_path, "lm", head + bytes(range(256))))


@pytest.mark.parametrize(
    "line", ["YES [YES] y eh s", "YES [] 1.0 y eh s sp", "YES [oh yes] y eh s", "2\t[yes]\ty eh s"]
)
def test_the_output_field_of_a_dictionary_is_no_phone(tmp_path, line):
    dictionary = Dictionary(saved(tmp_path, "words.dict", line), ["Y", "EH", "S"])
    dictionary.check()
    assert dictionary.pronounce("yes") == ((0, 1, 2),)


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("g.gbnf", '# moves\nroot ::= verb " it"\nverb ::= "raise" | "lower"\n', "GBNF"),
        ("g.yaml", 'context:\n  expressions:\n    water:\n      - "water $bed:bed"\n', "Rhino"),
        ("g.yml", "context:\n  slots:\n    bed: [a]\n  expressions:\n    w: [b]\n", "Rhino"),
    ],
)
def test_the_grammar_of_another_recogniser_is_named(tmp_path, name, text, kind):
    (tmp_path / name).write_text(text)
    with pytest.raises(GrammarError, match=f"{kind}.* In lark"):
        Grammar.from_file(tmp_path / name)


def null_chain(states):
    steps = [f"T {n} {n + 1} 0.5 {word}" for n in range(states - 1) for word in ("yes", "")]
    return "\n".join(["FSG_BEGIN", f"N {states}", "S 0", f"F {states - 1}", *steps, "FSG_END"])


def nested_permutations():
    groups = ("(" + ";".join(f"{a}{b}" for b in "abcdef") + ")" for a in "uvwxyz")
    return f"intents: {{A: {{data: [{{sentences: ['({';'.join(groups)})']}}]}}}}"


@pytest.mark.parametrize(
    "text",
    [
        null_chain(3000),
        "#ABNF 1.0;\nlanguage en; public $a = ((yes<0-1000>)<0-1000>)<0-1000>;",
        'start: (inner~0..900)~0..900\ninner: "yes"?',
        nested_permutations(),
    ],
    ids=["fsg", "srgs", "lark", "hassil"],
)
def test_a_small_grammar_that_would_take_minutes_is_refused(text):
    with pytest.raises(GrammarError, match=r"skip more than|too many ways"):
        Grammar.from_text(text)
    assert Grammar.from_text(null_chain(300)).parse("yes yes")


@pytest.mark.parametrize(
    ("pattern", "said", "other"),
    [
        ("[0-9]{8}", "1 2 3 4 5 6 7 8", "1 2 3 4 5 6 7"),
        (r"[A-Z]{2}-\d{5,7}", "A B 1 2 3 4 5 6", "A 1 2 3 4 5 6"),
    ],
)
def test_a_long_code_is_said_one_character_at_a_time(pattern, said, other):
    grammar = Grammar.from_text(f"start: account\naccount: /{pattern}/")
    assert grammar.parse(said).slots == {"account": said}
    assert grammar.parse(other) is None
