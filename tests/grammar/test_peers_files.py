"""The grammars that users of PocketSphinx and Vosk have, and one language in every format."""

import itertools
import json
import math
import random

import pocketsphinx
import pytest
from grammar.test_hassil import sentences_of
from grammar.test_srgs import log_weight, xml

from decoder import Decoder, Grammar, GrammarError

SENTENCES = [f"make me a {shots}espresso" for shots in ("", "single shot ", "double shot ")]
FSG = """# espresso
FSG_BEGIN orders
NUM_STATES 8
START_STATE 0
FINAL_STATE 7
TRANSITION 0 1 1.0 make
T 1 2 1.0 me
T 2 3 1.0 a(2)
T 3 4 0.3 single
T 3 4 0.3 double
T 3 5 0.3
T 4 5 1.0 shot
T 5 6 1.0 espresso
T 6 7 1.0 <sil>
FSG_END
"""
FILES = {
    "g.lark": 'start: "make me a" [("single" | "double") "shot"] "espresso"',
    "g.gram": "#JSGF V1.0;\npublic <main> = make me a [(single | double) shot] espresso;",
    "abnf.gram": "#ABNF 1.0;\nlanguage en;\npublic $a = make me a [(single|double) shot] espresso;",
    "g.grxml": xml(
        'make me a <item repeat="0-1"><one-of><item>single</item><item>double</item></one-of> '
        "shot</item> espresso"
    ),
    "g.yaml": "intents: {A: {data: [{sentences: ['make me a [(single|double) shot] espresso']}]}}",
    "g.fsg": FSG,
    "g.json": json.dumps([*SENTENCES, "[unk]"]),
    "keywords.txt": "".join(f"{each} /1e-20/\n" for each in SENTENCES),
    "g.txt": "\n".join(SENTENCES),
    "g.grammar": "S : MAKE ME A ESPRESSO\nS : MAKE ME A COUNT SHOT ESPRESSO",
}
VOCA = """% MAKE\nmake m ey k\n% ME\nme m iy\n% A\na ax\n% COUNT\nsingle s ih ng g ax l
double d ah b ax l\n% SHOT\nshot sh aa t\n% ESPRESSO\nespresso eh s p r eh s ow"""


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_sentences_and_the_same_decode(tmp_path, name):
    (tmp_path / "g.voca").write_text(VOCA)
    (tmp_path / name).write_text(FILES[name])
    assert sorted(sentences_of(Grammar.from_file(tmp_path / name))) == sorted(SENTENCES)
    result = Decoder(tmp_path / name).decode("builtin:order-espresso.flac")
    plain = Decoder(SENTENCES).decode("builtin:order-espresso.flac")
    assert (result.status, result.text) == ("ok", plain.text)
    assert [word.end for word in result.words] == pytest.approx(
        [word.end for word in plain.words], abs=0.03
    )


@pytest.mark.parametrize("name", [name for name in FILES if name != "g.grammar"])
def test_the_content_alone_tells_the_format(name):
    assert sorted(sentences_of(Grammar.from_text(FILES[name]))) == sorted(SENTENCES)


@pytest.mark.parametrize("seed", range(40))
def test_a_finite_state_grammar_has_the_language_that_pocketsphinx_reads(tmp_path, seed):
    draw = random.Random(seed)
    edges = [(0, 1, "a"), (1, 3, "b")]
    edges += [(draw.randrange(4), draw.randrange(4), draw.choice(["a", "b", ""])) for _ in range(5)]
    lines = [
        f"T {origin} {target} {draw.uniform(0.1, 1):.2f} {word}" for origin, target, word in edges
    ]
    (tmp_path / "g.fsg").write_text("\n".join(["FSG_BEGIN g\nN 4\nS 0\nF 3", *lines, "FSG_END\n"]))
    theirs = pocketsphinx.FsgModel.readfile(str(tmp_path / "g.fsg"), pocketsphinx.LogMath(), 1.0)
    ours = Grammar.from_file(tmp_path / "g.fsg")
    for length in range(1, 6):
        for words in itertools.product("ab", repeat=length):
            assert (ours.parse(words) is not None) == theirs.accept(" ".join(words)), words


def test_probabilities_weigh_the_transitions():
    grammar = Grammar.from_text(FSG.replace("0.3 single", "0.03 single"))
    assert log_weight(grammar, SENTENCES[1]) == pytest.approx(math.log(0.1))


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [("T 4 5", "T 4 9", 12), ("1.0 shot", "1.5 shot", 12), ("START_STATE 0", "S x", 4)],
)
def test_a_faulty_finite_state_grammar_is_refused_with_its_line(old, new, line):
    with pytest.raises(GrammarError, match=f"<text>:{line}:1: "):
        Grammar.from_text(FSG.replace(old, new))


def test_a_keyword_list_gets_one_notice(caplog):
    assert Grammar.from_text("stop /1e-15/\nturn on/1.0/\ngo").words == ("go", "on", "stop", "turn")
    assert caplog.text.count("thresholds") == 1


@pytest.mark.parametrize("name", ["g", "g.txt", "g.json", "g.xml", "g.gram"])
@pytest.mark.parametrize(
    "text",
    [
        '{\n  "phrases": ["yes", "no"]\n}',
        '<?xml version="1.0"?>\n<vxml version="2.1"/>',
        "\\data\\\nngram 1=1\n\\1-grams:\n-1 yes\n\\end\\",
        "[LightOn]\nturn on the light",
        "$digit = ONE | TWO;\n( SENT-START $digit SENT-END )",
        "<a> ::= yes | no",
        "yes Y EH S\nno N OW",
        "0\t1\tyes\tyes\n0\t1\tno\tno\n1",
        "audio,text\n1.wav,yes\n2.wav,no",
        "from decoder import Decoder\nprint(Decoder)",
    ],
)
def test_a_file_in_none_of_our_formats_is_refused(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(GrammarError):
        Grammar.from_file(tmp_path / name)


def test_odd_sentences_are_still_sentences():
    for text in ("1 2 3 4 5\n5 4 3 2 1", "spell A B C\ncall K G B", "2 + 2 = 4\nand/or 1/2"):
        assert Grammar.from_text(text).parse(text.split("\n")[0])
