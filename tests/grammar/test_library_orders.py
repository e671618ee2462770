"""The rules for codes, quantities and months give the values of what is said or typed."""

import functools
import json

import pytest
from conftest import ROOT

from decoder import Decoder, Grammar, MonthYear, Quantity
from decoder.grammar.json_form import json_form
from decoder.grammar.sampling import Sampler

SPEECH = ROOT / "tests" / "fixtures" / "speech" / "orders"
GRAMMAR = Grammar.from_text("""
%import decoder.codes.code
%import decoder.quantities.quantity
%import decoder.dates.month_year
start: "code" code | "quantity" quantity | "expires" expires
expires: month_year
""")
MARCH = MonthYear(3, 2028)


@functools.cache
def typist():
    return Decoder(GRAMMAR)


def typed(rule, text):
    result = typist().decode_text(f"{rule}: {text}")
    return result.values[rule] if result else None


@pytest.mark.parametrize(
    ("rule", "words", "value"),
    [
        ("code", "a b one two", "AB12"),
        ("code", "kilo double five dash x-ray", "K55X"),
        ("code", "double oh seven triple a", "007AAA"),
        ("code", "b o b zero oscar zed", "BOB0OZ"),
        ("code", "f as in sam four m for mary", "S4M"),
        ("quantity", "a dozen", Quantity(12, None)),
        ("quantity", "half a dozen boxes", Quantity(6, "box")),
        ("quantity", "two and a half dozen", Quantity(30, None)),
        ("quantity", "a dozen and a half cans", Quantity(18, "can")),
        ("quantity", "two and a half", Quantity(2.5, None)),
        ("quantity", "two and a half kilos", Quantity(2.5, "kilogram")),
        ("quantity", "two feet and a quarter", Quantity(2.25, "foot")),
        ("quantity", "an inch and a half", Quantity(1.5, "inch")),
        ("quantity", "three quarters of a pound", Quantity(0.75, "pound")),
        ("quantity", "a quarter cup", Quantity(0.25, "cup")),
        ("quantity", "one half inch", Quantity(0.5, "inch")),
        ("quantity", "a hundred and five fluid ounces", Quantity(105, "fluid ounce")),
        ("quantity", "point three liters", Quantity(0.3, "liter")),
        ("quantity", "a pallet", Quantity(1, "pallet")),
        ("expires", "march twenty twenty eight", MARCH),
        ("expires", "march of two thousand and twenty eight", MARCH),
        ("expires", "may nineteen oh five", MonthYear(5, 1905)),
    ],
)
def test_words_have_their_value(rule, words, value):
    assert GRAMMAR.parse(f"{rule} {words}").values[rule] == value


@pytest.mark.parametrize(
    ("rule", "value", "texts"),
    [
        ("code", "AB12CD", ["AB12CD", "ab12cd", "AB-12-CD", "ab-12-cd", "AB 12 CD"]),
        ("code", "1O20", ["1O20", "1o20"]),
        ("code", "21ST", ["21ST"]),
        ("code", "QXJKLM", ["QXJKLM"]),
        ("code", "KG5KG", ["KG5KG", "kg5kg"]),
        ("code", "NOV2028", ["NOV2028"]),
        ("quantity", Quantity(2.5, "kilogram"), ["2.5 kg", "2,5kg", "2 1/2 kilos", "2½ KG"]),
        ("quantity", Quantity(0.5, "liter"), ["1/2 l", "0.5L", "half a litre", "½ ltr"]),
        ("quantity", Quantity(24, "piece"), ["24 pcs", "2 dozen pieces", "24pc"]),
        ("quantity", Quantity(12, "fluid ounce"), ["12 fl oz"]),
        ("expires", MARCH, ["March 2028", "Mar. 2028", "MAR-2028", "03/2028", "3/2028", "2028-03"]),
    ],
)
def test_each_way_to_type_a_value_gives_it(rule, value, texts):
    assert {text: typed(rule, text) for text in texts} == dict.fromkeys(texts, value)


@pytest.mark.parametrize(
    ("rule", "texts"),
    [
        ("code", ["3.5", "5 kg", "kg 5", "A+5%", "hello"]),
        ("quantity", ["5-10 kg", "-5 kg", "20, 1 kg", "2 lb 4 oz", "$5", "5 min", "1/3 cup"]),
        ("expires", ["03/28", "March 28", "March 20, 28", "13/2028", "3 March 2028", "2028-03-04"]),
    ],
)
def test_what_could_mean_something_else_is_rejected(rule, texts):
    assert [text for text in texts if typed(rule, text) is not None] == []


@pytest.mark.usefixtures("tiny_whisper")
def test_an_oh_beside_a_letter_is_not_guessed():
    """The audio is synthetic, and says "code bravo oh seven"."""
    result = Decoder(GRAMMAR, model="en-neural").decode(SPEECH / "oh.flac")
    assert not result
    assert {each.values["code"] for each in result.alternatives} == {"B07", "BO7"}


def test_values_have_a_form_in_json():
    plain = json.loads(json.dumps([Quantity(2.5, "box"), MARCH], default=json_form))
    assert plain == [{"amount": 2.5, "unit": "box"}, "2028-03"]


def test_every_quantity_has_a_unit_in_the_singular():
    grammar = Grammar.from_file("builtin:quantities")
    sampler, plurals = Sampler(grammar, 0), {"feet", "inche", "boxe", "kilo"}
    units = {grammar.parse(sampler.sentence()).values["quantity"].unit for _ in range(700)}
    assert len(units) > 30
    assert [each for each in units - {None} if each.endswith("s") or each in plurals] == []


@pytest.mark.usefixtures("tiny_whisper")
def test_speech_gives_the_values():
    """The audio is synthetic. The code is said as "kilo double five oh seven"."""
    decoder = Decoder(GRAMMAR, model="en-neural")
    for rule, value in [
        ("code", "K5507"),
        ("quantity", Quantity(2.5, "pound")),
        ("expires", MARCH),
    ]:
        result = decoder.decode(SPEECH / f"{rule}.flac")
        assert result
        assert result.values[rule] == value
