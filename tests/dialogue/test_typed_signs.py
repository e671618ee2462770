"""A typed sign or separator is understood, or else the text is rejected."""

import datetime
import functools
import random
import string
import unicodedata
from decimal import Decimal

import pytest
from click.testing import CliRunner

from decoder import Decoder, Grammar, Money, MonthDay, Status
from decoder.cli import main

MARCH_THIRD = datetime.date(2028, 3, 3)
SIGNS = [chr(code) for code in range(0x3100) if unicodedata.category(chr(code))[0] in "PS"]
MINUSES = "-\u2010\u2011\u2012\u2013\u2212"
LIBRARY = """
%import decoder.numbers.decimal
%import decoder.money.amount
%import decoder.times.time
%import decoder.dates.date
%import decoder.durations.duration
%import decoder.digit_strings.digits
%import decoder.telephone.phone_number
%import decoder.spelling.letter
start: "decimal" decimal | "amount" amount | "time" time | "date" date | "duration" duration
     | "digits" digits | "phone_number" phone_number | "code" letter letter digits
     | "weight" decimal ("kilograms" | "litres" | "degrees celsius" | "percent")
     | "room" decimal decimal "towels" | "note" NOTE
     | "open" ("24/7" | "9-5" | "5+" | "C" | "C#" | "12" | "1234567")
NOTE: "..."
"""


@functools.cache
def library():
    return Decoder(Grammar.from_text(LIBRARY))


def value_of(rule, text):
    result = library().decode_text(f"{rule}: {text}")
    return result.values[rule] if result else None


def money(amount, currency=None):
    return Money(Decimal(amount), currency)


@pytest.mark.parametrize(
    ("rule", "value", "texts"),
    [
        ("decimal", -5, ["\u22125", "\u20135", "-5", "\u2212five", "\uff0d5"]),
        ("decimal", -3.1, ["\u22123.1", "-3,1"]),
        ("decimal", 5, ["+5", "#5", "5.", '"5"', "(5)", "**5**", "5!", "5 👍", "- five"]),
        ("decimal", 1234.5, ["1.234,5", "1,234.5", "1'234.5", "1\u202f234,5", "1234 1/2", "1234½"]),
        ("decimal", 0.5, [".5", "0,500", "0,5"]),
        ("decimal", 1234567, ["1.234.567", "1,234,567"]),
        ("decimal", 21, ["twenty-one"]),
        ("amount", money("12.5", "EUR"), ["€12,50", "12,50 €", "12.50€", "€12.50"]),
        ("amount", money("5.5", "GBP"), ["£5.50", "5 pounds, 50 pence"]),
        ("amount", money("0.5", "USD"), ["50¢"]),
        ("time", datetime.time(19, 30), ["7.30 pm", "7 30 PM", "19:30", "seven-thirty p.m."]),
        ("date", MARCH_THIRD, ["3 March 2028", "3rd Mar. 2028", "03-MAR-2028", "March 3,2028"]),
        ("date", MARCH_THIRD, ["2028-03-03", "3/3/2028", "03.03.2028", "March/3/2028"]),
        ("date", datetime.date(2028, 12, 25), ["25/12/2028", "12/25/2028", "2028/12/25"]),
        ("date", MonthDay(9, 20), ["20 Sept", "Sep 20", "the 20th of September"]),
        ("duration", datetime.timedelta(minutes=90), ["1h 30min", "1,5 h", "1 1/2 hrs"]),
        ("duration", datetime.timedelta(seconds=30), ["30s", "30 secs", "30-second"]),
        ("digits", "1234", ["12-34", "1-2-3-4", "1, 2, 3, 4", "12/34", "12 - 34"]),
        ("phone_number", "8005550142", ["800.555.0142", "(800)555\u20130142", "800/5550142"]),
    ],
)
def test_each_way_to_type_a_value_gives_it(rule, value, texts):
    assert {text: value_of(rule, text) for text in texts} == dict.fromkeys(texts, value)


@pytest.mark.parametrize(
    ("rule", "texts"),
    [
        ("decimal", ["- 5", "5-", "--5", "-five", "5%", "5'", '5"', ",5", "1.5 2"]),
        ("decimal", ["1.5-2", "1.5.2", "20-1", "5$", "5²"]),
        ("amount", ["$5-10", "5 - 10", "5/10", "5:10", "5, 10", "$5 10", "20 $5", "5 lb", "¥5"]),
        ("time", ["10-12 pm", "10\u201312pm", "10, 12 pm", "$7.30", "5-10", "7-05"]),
        ("date", ["03/04/2028", "3-5 March", "31 Feb 2028", "2028-13-01"]),
        ("duration", ["5-10 min", "1.5, 2 hours"]),
        ("digits", ["1/2", "1+2", "-12"]),
        ("open", ["1-2", "1, 2", ">5+", "C++", "24:7"]),
    ],
)
def test_what_is_not_understood_is_rejected(rule, texts):
    assert [text for text in texts if library().decode_text(f"{rule} {text}")] == []


@pytest.mark.parametrize(
    ("text", "heard"),
    [
        ("code AB1234", "code a b one two three four"),
        ("code ab-12", "code a b one two"),
        ("code AB 12", "code a b one two"),
        ("code no 12", None),
        ("weight 2.5 kg", "weight two point five kilograms"),
        ("weight 2L", "weight two litres"),
        ("weight -4°C", "weight minus four degrees celsius"),
        ("weight 5%", "weight five percent"),
        ("room 5, 12 towels", "room five twelve towels"),
        ("note <5% of 10-12", "note <5% of 10-12"),
        ("open 24/7!", "open 24/7"),
        ("open 9\u20135", "open 9-5"),
        ("open 5+", "open 5+"),
        ("open c#", "open C#"),
        ("open 123-4567", "open 1234567"),
    ],
)
def test_codes_units_and_signs_match_the_words_of_the_grammar(text, heard):
    result = library().decode_text(text)
    assert (result.text if result else None) == heard


def test_no_separator_vanishes_from_between_two_numbers():
    """Only a decimal mark, a mark between thousands or a clock's colon makes one value of two."""
    chance, accepted = random.Random(0), 0
    for sign in [*string.punctuation * 5, *",.:" * 8, *chance.sample(SIGNS, 60)]:
        first, second = chance.randint(1, 12), f"{chance.randint(1, 59):02}"
        separator = chance.choice(["{}", "{}", " {} ", "{} ", " {}"]).format(sign)
        text = f"{first}{separator}{second}"
        as_decimal = Decimal(f"{first}.{second}")
        for rule, typed, separators, right in [
            ("decimal", text, ".,", float(as_decimal)),
            ("amount", f"${text}", ".,", money(as_decimal, "USD")),
            ("time", f"{text} pm", ".:", datetime.time(first % 12 + 12, int(second))),
        ]:
            if (value := value_of(rule, typed)) is not None:
                assert (separator in separators, value) == (True, right), typed
                accepted += 1
    assert accepted > 10


def test_no_sign_vanishes_from_beside_a_number():
    chance = random.Random(0)
    for sign in SIGNS:
        is_chosen = sign.isascii() or chance.random() < 0.15
        if is_chosen and unicodedata.category(sign) in ("Sm", "Sc", "Pd") and sign != "\N{EM DASH}":
            number = chance.randint(1, 999)
            right = number if sign == "+" else -number if sign in MINUSES else None
            assert value_of("decimal", f"{sign}{number}") in (None, right), sign
            assert value_of("decimal", f"{number}{sign}") is None or sign == "=", sign


def test_spotting_does_not_part_a_number_from_its_sign():
    decoder = Decoder("builtin:times", spot=True)
    assert decoder.decode_text("come at 7:30 pm, ok?").values["time"] == datetime.time(19, 30)
    assert not decoder.decode_text("come at 10-12 pm")


@pytest.mark.parametrize(
    ("rule", "part"), [('e "plus" e | "one"', "one plus "), ('w+\nw: "one"+', "one ")]
)
def test_a_very_ambiguous_text_is_refused_after_a_fixed_number_of_steps(rule, part, caplog):
    decoder = Decoder(Grammar.from_text(f"start: e\ne: {rule}"))
    assert decoder.decode_text(part * (1800 // len(part)) + "one").status is Status.REJECTED
    assert "so many ways" in caplog.text
    assert decoder.decode_text(part * 20 + "one")


def test_parse_points_at_the_separator_that_it_does_not_understand():
    ran = CliRunner().invoke(main, ["parse", "builtin:times", "10, 12 pm"])
    assert ran.exit_code == 1
    assert 'leaves the grammar at ","' in ran.stdout
