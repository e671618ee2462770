"""The library in other languages than English."""

import datetime
import pickle

import pytest
from unicode_rbnf import RbnfEngine

from decoder import CtcModel, Decoder, Grammar, GrammarError
from decoder.grammar.sampling import Sampler
from decoder.languages.registry import language_named


def importing(rule):
    return Grammar.from_text(f"%import decoder.{rule} -> value\nstart: value")


def value_of(grammar, text):
    parse = grammar.parse(text)
    return parse and parse.values["value"]


def typing_in(code, rule):
    grammar = importing(f"{code}.{rule}")
    said = [*grammar.words, *map(" ".join, language_named(code).skip_words())]
    letters = sorted(set("".join(said).lower()) - {" "})
    return Decoder(grammar, model=CtcModel(["_", "|", *letters], language=code))


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        ("de.numbers.from_1_to_100", {"vierundsechzig": 64, "eine": 1, "hundert": 100}),
        ("de.numbers.from_minus_5_to_5", {"minus drei": -3, "null": 0, "sechs": None}),
        ("fr.numbers.from_1_to_100", {"soixante-douze": 72, "vingt-et-une": 21, "zéro": None}),
        ("fr_ch.numbers.from_1_to_100", {"huitante": 80}),
        ("es.numbers.from_200_to_600", {"quinientas una": 501}),
        ("ru.numbers.from_1_to_100", {"сорок две": 42}),
        ("hi.numbers.from_1_to_100", {"उनतीस": 29}),
        ("ja.numbers.from_1_to_100", {"二十一": 21}),
        ("nb.numbers.from_1_to_100", {"tolv": 12}),
        ("it.ordinals.ordinal", {"prima": 1, "ventitreesimo": 23, "uno": None}),
        ("hu.ordinals.ordinal", {"harmadik": 3, "negyven": None}),
        ("nl.digit_strings.digit", {"negen": 9, "tien": None}),
        ("de.digit_strings.digits", {"null zwo eins": "021"}),
        ("ga.digit_strings.digits", {"a haon a dó": "12"}),
        ("pl.digit_strings.digits_2", {"zero pięć": "05", "zero": None, "dwa dwa dwa": None}),
        ("es.digit_strings.digits_2_to_3", {"dos uno tres": "213", "dos": None}),
    ],
)
def test_a_rule_gives_a_python_value(rule, values):
    grammar = importing(rule)
    assert {text: value_of(grammar, text) for text in values} == values


def test_every_language_of_cldr_has_its_own_words_for_each_number():
    for code in RbnfEngine.get_supported_languages():
        if not code.startswith("en"):
            grammar = importing(f"{code.lower()}.numbers.from_0_to_30")
            usual = RbnfEngine.for_language(code).format_number(27).text
            assert value_of(grammar, usual.replace("\u200b", "")) == 27, code


DURATIONS = {
    "de": {"eine Stunde und zwanzig Minuten": 80, "zweieinhalb Stunden": 150, "1,5 Stunden": 90},
    "es": {"una hora y treinta y cinco minutos": 95, "dos horas y media": 150, "media hora": 30},
    "fr": {"trois quarts d'heure": 45, "une heure et demie": 90, "1 jour 90 secondes": 1441.5},
    "it": {"un'ora e venti minuti": 80, "un'ora e mezza": 90, "mezz'ora": 30},
    "nl": {"anderhalf uur": 90, "twee en een halve minuut": 2.5, "een kwartier": 15},
    "pt": {"duas horas e vinte e um minutos": 141, "meia hora": 30, "uma semana": 10_080},
    "pl": {"półtorej godziny": 90, "godzinę i dwie minuty": 62, "dwie i pół minuty": 2.5},
    "ru": {"час двадцать одну минуту": 81, "полчаса": 30, "полторы минуты": 1.5},
}  # fmt: skip
ANSWERS = {
    "de": ("Ähm, ja bitte", "Das stimmt nicht."),
    "es": ("Sí, gracias", "¡Claro que no!"),
    "fr": ("Euh, d'accord", "Non merci"),
    "it": ("Va bene, per favore", "Non va bene"),
    "nl": ("Dat klopt, bedankt", "Dat klopt niet"),
    "pt": ("Isso mesmo, obrigada", "Claro que não"),
    "pl": ("Tak, dziękuję", "Nie zgadza się"),
    "ru": ("Да, спасибо", "Да нет"),
}


@pytest.mark.parametrize("code", DURATIONS)
def test_durations(code):
    decoder = typing_in(code, "durations.duration")
    for text, minutes in DURATIONS[code].items():
        assert decoder.decode_text(text).values == {"value": datetime.timedelta(minutes=minutes)}
    sampler = Sampler(decoder.grammar, 1)
    for _ in range(100):
        assert value_of(decoder.grammar, sampler.sentence()) > datetime.timedelta(0)


@pytest.mark.parametrize("code", ANSWERS)
def test_yes_and_no_among_skip_words(code):
    decoder = typing_in(code, "yes_no.yes_no")
    assert [decoder.decode_text(text).values["value"] for text in ANSWERS[code]] == [True, False]


def test_jsgf_imports_the_same_rules():
    grammar = Grammar.from_text(
        "#JSGF V1.0;\ngrammar heizung;\n"
        "import <decoder.de.numbers.from_5_to_30>;\nimport <decoder.de.yes_no.*>;\n"
        "public <satz> = <yes_no> <from_5_to_30> Grad;"
    )
    values = grammar.parse("ja einundzwanzig Grad").values
    assert (values["yes_no"], values["from_5_to_30"]) == (True, 21)


def test_the_import_chooses_the_model_or_warns_of_another(caplog):
    assert Decoder(importing("fr.numbers.from_0_to_100"), strict=True).engine.model.name == "fr-fr"
    assert not caplog.messages
    Decoder(
        importing("de.digit_strings.digit"),
        model=CtcModel([*"_|abcdefhilnorstuvwzü"], language="nl"),
    )
    assert "the grammar's language is de, but that of the model CTC is nl" in caplog.text


def test_a_parse_can_go_to_another_process():
    parse = importing("de.digit_strings.digits").parse("zwei eins")
    assert pickle.loads(pickle.dumps(parse)).values["value"] == "21"


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("de.numbers.number", "import a range of numbers, such as from_1_to_100"),
        ("de.numbers", "name the language, the grammar and then the rule"),
        ("de.digit_strings.digitz", "Choose from digit, digits"),
        (
            "de.dates.date",
            "no grammar dates in the language de. Choose from numbers, digit_strings",
        ),
        ("pl.ordinals.ordinal", "no grammar ordinals in the language pl"),
        ("sv.yes_no.yes_no", "no grammar yes_no in the language sv"),
        ("xx.numbers.from_1_to_5", "nothing in the language xx"),
        ("de.numbers.from_9_to_1", "this range is empty"),
        ("de.numbers.from_1_to_99999", "cannot have more than 10,001 numbers"),
        ("lt.numbers.from_99999_to_100001", "no words for 100000"),
        ("de.digit_strings.digits_0", "lengths must be from 1"),
    ],
)
def test_what_is_missing_is_named_with_its_line(rule, message):
    with pytest.raises(GrammarError, match=f":1:.*{message}"):
        importing(rule)


def test_jsgf_is_not_sent_to_the_english_rule():
    with pytest.raises(GrammarError, match="import a range of numbers"):
        Grammar.from_text("#JSGF V1.0;\ngrammar g;\npublic <a> = <decoder.de.numbers.number>;")
