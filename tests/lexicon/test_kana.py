"""Japanese words in kana, and readings in kana for the others."""

from types import SimpleNamespace

import pytest

from decoder import Decoder, Grammar, Phrase
from decoder.errors import LexiconError
from decoder.grammar import contents_of
from decoder.grammar.word_list import word_list
from decoder.languages.ja.kana import is_kana
from decoder.lexicon.given import given_pronunciations
from decoder.lexicon.lexicon import Lexicon
from decoder.support.resources import data_folder

PHONES = (
    *("sp", "a", "i", "u", "e", "o", "a:", "i:", "u:", "e:", "o:", "N", "q", *"kgsztdnhbpmyrwfj"),
    *("sh", "ch", "ts", "ky", "gy", "ny", "hy", "by", "py", "my", "ry", "dy"),
)
MODEL = SimpleNamespace(
    name="nihongo",
    units=SimpleNamespace(phones=PHONES, silence=0, noises=()),
    language=None,
    dictionary=None,
    pronounce=lambda word: (),
    advise=lambda unknown: None,
)


def named(ways):
    return [" ".join(PHONES[phone] for phone in way) for way in ways]


@pytest.fixture
def lexicon(tmp_path):
    path = tmp_path / "own.dict"
    path.write_text("東京\u3000とうきょう\n京都 キョー ト\n個 k o\nかき k a k i:\n", "utf-8")
    return Lexicon(MODEL, path)


@pytest.mark.parametrize(
    ("word", "ways"),
    [
        ("しんぶん", ["sh i N b u N"]),
        ("ちょっと", ["ch o q t o"]),
        ("パーティー", ["p a: t i:"]),
        ("ﾊﾟｰﾃｨｰ", ["p a: t i:"]),
        ("ヴァイオリン", ["b a i o r i N"]),
        ("か\u3099き", ["g a k i"]),
        ("えーーと", ["e: t o"]),
        ("おもう", ["o m o:", "o m o u"]),
        ("えいが", ["e: g a", "e i g a"]),
        ("ゴールドウィン", ["g o: r u d o w i N"]),
        ("トウール", ["t o u: r u"]),
        ("は", ["w a", "h a"]),
        ("どこへ", ["d o k o e", "d o k o h e"]),
        ("はな", ["h a n a"]),
        ("「はい、パン・を。」", ["h a i p a N o"]),
        ("京都", ["ky o: t o"]),
        ("京都から", ["ky o: t o k a r a"]),
        ("東京", ["t o: ky o:", "t o: ky o u", "t o u ky o:", "t o u ky o u"]),
        ("個", ["k o"]),
        ("かき", ["k a k i:"]),
        ("京都駅", []),
        ("ー", []),
    ],
)
def test_a_word_is_read_in_every_way_that_its_spelling_allows(lexicon, word, ways):
    assert named(lexicon.pronounce(word)) == ways


def test_every_kana_can_be_said(lexicon):
    letters = [*range(ord("ぁ"), ord("ゖ") + 1), *range(ord("ァ"), ord("ヶ") + 1)]
    assert [chr(code) for code in letters if not lexicon.pronounce(chr(code))] == []


def test_a_phrase_may_bring_a_reading(lexicon):
    names = word_list("NAME", [Phrase("山田 花子", "やまだ はなこ")])
    given = given_pronunciations(Grammar.from_text("はい"), {"NAME": names}, lexicon)
    assert named(given["山田 花子"]) == ["y a m a d a h a n a k o"]


@pytest.mark.parametrize(
    ("word", "advice"), [("大阪", "its reading in kana"), ("coffee", "nihongo is Japanese")]
)
def test_a_word_without_a_reading_is_named_with_the_likely_fix(lexicon, word, advice):
    with pytest.raises(LexiconError, match=f"1 word: {word}\n.*{advice}"):
        lexicon.check([word, "です"], "a.lark")


def test_an_english_model_asks_for_a_japanese_one():
    example = data_folder("grammars") / "kippu.lark"
    with pytest.raises(LexiconError, match="is not Japanese"):
        Decoder(example)
    with pytest.raises(LexiconError, match=r"kippu\.dict, line 2: .* Pass a Japanese model"):
        Decoder(example, lexicon=example.with_suffix(".dict"))


def test_the_example_has_a_reading_for_every_word():
    example = data_folder("grammars") / "kippu.lark"
    lexicon = Lexicon(MODEL, example.with_suffix(".dict"))
    assert all(map(lexicon.pronounce, Grammar.from_file(example).words))


def test_the_table_agrees_with_real_vocabularies(shared):
    lexicon = Lexicon(MODEL)
    differing = {
        (word, " ".join(phones))
        for path in (shared / "corpora/japanese/grammars").glob("*.voca")
        for word, phones, _ in contents_of(Grammar.from_file(path)).rule_set.transcriptions
        if is_kana(word) and " ".join(phones) not in named(lexicon.pronounce(word))
    }
    assert differing == {("えーと", "e: q t o"), ("はい", "h a: i")}  # not as they are spelt
