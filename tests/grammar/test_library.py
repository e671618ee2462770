"""The importable grammars give the values that their words stand for."""

import datetime
import functools
import json
import random
from decimal import Decimal
from pathlib import Path

import pocketsphinx
import pytest

from decoder import Decoder, Grammar, GrammarError
from decoder.grammar.json_form import json_form
from decoder.languages.en.library import CONVERTERS, Money, MonthDay
from decoder.support import resources
from examples.calculator import Evaluate

ROOT = Path(__file__).resolve().parents[2]
AUDIO = ROOT / "examples" / "audio"
FILES = {rule: file for file, rules in CONVERTERS.items() for rule in rules}


def listed(text):
    return text.split()


SMALL = listed("""zero one two three four five six seven eight nine ten eleven twelve thirteen
    fourteen fifteen sixteen seventeen eighteen nineteen""")
TENS = listed("- - twenty thirty forty fifty sixty seventy eighty ninety")
ORDINALS = listed("""- first second third fourth fifth sixth seventh eighth ninth tenth eleventh
    twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth""")
MONTHS = listed("""- january february march april may june july august september october
    november december""")
NATO = listed("""alpha bravo charlie delta echo foxtrot golf hotel india juliet kilo lima mike
    november oscar papa quebec romeo sierra tango uniform victor whiskey x-ray yankee zulu""")
SCALES = {10**9: "billion", 10**6: "million", 1000: "thousand", 100: "hundred"}


@functools.cache
def grammar_of(rule):
    return Grammar.from_text(f"%import decoder.{FILES[rule]}.{rule}\nstart: {rule}")


def value_of(rule, text):
    parse = grammar_of(rule).parse(text)
    assert parse is not None, text
    assert parse.slots == {rule: text}
    return parse.values[rule]


def say(number):
    for size, name in SCALES.items():
        if number >= size:
            count, rest = divmod(number, size)
            link = " and " if rest < 100 else " "
            return f"{say(count)} {name}" + (link + say(rest) if rest else "")
    if number < 20:
        return SMALL[number]
    return TENS[number // 10] + (f" {SMALL[number % 10]}" if number % 10 else "")


def say_ordinal(number):
    *first, last = say(number).split()
    last = ORDINALS[SMALL.index(last)] if last in SMALL else last.replace("ty", "tie") + "th"
    return " ".join([*first, last])


def say_pair(number):
    if number == 0:
        return "hundred"
    return f"oh {say(number)}" if number < 10 else say(number)


def say_year(year):
    return say(year) if 2000 <= year < 2010 else f"{say(year // 100)} {say_pair(year % 100)}"


def say_digits(digits):
    return " ".join(SMALL[int(digit)] for digit in digits)


def any_number(rng):
    number = rng.randrange(10 ** rng.randint(1, 12))
    return say(number), number


def any_decimal(rng):
    whole, places = rng.randrange(2000), f"{rng.randrange(1000):03}"
    return f"minus {say(whole)} point {say_digits(places)}", float(f"-{whole}.{places}")


def any_ordinal(rng):
    number = rng.randint(1, 10 ** rng.randint(1, 6))
    return say_ordinal(number), number


def any_digits(rng):
    digits = "".join(rng.choices("0123456789", k=rng.randint(1, 10)))
    return say_digits(digits), digits


def any_date(rng):
    date = datetime.date(1900, 1, 1) + datetime.timedelta(days=rng.randrange(73_049))
    month, day = MONTHS[date.month], say_ordinal(date.day)
    text = rng.choice([f"{month} {day}", f"the {day} of {month}"])
    return f"{text} {say_year(date.year)}", date


def any_time(rng):
    hour, minute = rng.randrange(24), rng.randrange(60)
    half = "a m" if hour < 12 else "p m"
    this_hour, next_hour = say(hour % 12 or 12), say(hour % 12 + 1)
    texts = [f"{say_pair(hour) if hour else 'zero'} {say_pair(minute)}"]
    if minute:
        texts.append(f"{this_hour} {say_pair(minute)} {half}")
    if 0 < minute < 30:
        texts.append(f"{say(minute)} past {this_hour} {half}")
    if minute > 30:
        texts.append(f"{say(60 - minute)} minutes to {next_hour} {half}")
    return rng.choice(texts), datetime.time(hour, minute)


def any_duration(rng):
    units = ["weeks", "days", "hours", "minutes", "seconds"]
    chosen = sorted(rng.sample(units, rng.randint(1, 3)), key=units.index)
    counts = {unit: rng.randrange(200) for unit in chosen}
    text = " and ".join(f"{say(count)} {unit}" for unit, count in counts.items())
    return text, datetime.timedelta(**counts)


def any_money(rng):
    whole, cents = rng.randrange(100_000), rng.randint(1, 99)
    unit, coin, code = rng.choice([("euros", "cents", "EUR"), ("pounds", "pence", "GBP")])
    text = f"{say(whole)} {unit} and {say(cents)} {coin}"
    return text, Money(Decimal(f"{whole}.{cents:02}"), code)


def any_spelling(rng):
    letters = dict(zip("abcdefghijklmnopqrstuvwxyz", NATO, strict=True))
    word = "".join(rng.choices(list(letters), k=5))
    return " ".join(rng.choice([letter, letters[letter]]) for letter in word), word


GENERATORS = {
    "number": any_number,
    "decimal": any_decimal,
    "ordinal": any_ordinal,
    "digits": any_digits,
    "date": any_date,
    "time": any_time,
    "duration": any_duration,
    "money": any_money,
    "spelling": any_spelling,
}


@pytest.mark.parametrize("rule", GENERATORS)
def test_a_value_spelt_out_comes_back(rule):
    rng = random.Random(rule)
    for _ in range(100):
        text, value = GENERATORS[rule](rng)
        assert value_of(rule, text) == value, text


@pytest.mark.parametrize(
    ("rule", "text", "plain"),
    [
        ("number", "a hundred thousand and one", 100_001),
        ("number", "twenty five hundred", 2500),
        ("integer", "negative twelve", -12),
        ("decimal", "two and three quarters", 2.75),
        ("decimal", "point oh five", 0.05),
        ("ordinal", "hundred and first", 101),
        ("ordinal", "thousandth", 1000),
        ("digits", "oh double seven triple one", "077111"),
        ("date", "february twenty ninth", "--02-29"),
        ("date", "may the thirty first two thousand", "2000-05-31"),
        ("weekday", "sunday", 6),
        ("time", "seven o'clock", "07:00:00"),
        ("time", "a quarter to one", "12:45:00"),
        ("time", "ten to midnight", "23:50:00"),
        ("time", "half past twelve at night", "00:30:00"),
        ("time", "quarter to twelve in the morning", "11:45:00"),
        ("time", "noon", "12:00:00"),
        ("duration", "half an hour", 1800.0),
        ("duration", "three quarters of an hour", 2700.0),
        ("duration", "an hour and a half", 5400.0),
        ("duration", "an hour and a minute", 3660.0),
        ("duration", "two and a half minutes", 150.0),
        ("money", "a dollar fifty", {"amount": 1.5, "currency": "USD"}),
        ("money", "five pence", {"amount": 0.05, "currency": "GBP"}),
        ("spelling", "a double n a", "anna"),
        ("spelling", "f as in sam m for mary double t for tom i", "smtti"),
        ("letter", "b for peter", "p"),
        ("amount", "fifty", {"amount": 50.0, "currency": None}),
        ("amount", "twelve fifty", {"amount": 12.5, "currency": None}),
        ("amount", "twenty five", {"amount": 25.0, "currency": None}),
        ("amount", "twenty oh five", {"amount": 20.05, "currency": None}),
        ("amount", "a hundred fifty", {"amount": 150.0, "currency": None}),
        ("amount", "two hundred and six ninety nine", {"amount": 206.99, "currency": None}),
        ("amount", "a dollar fifty", {"amount": 1.5, "currency": "USD"}),
        ("day", "monday may third", {"days_ahead": 0, "weekday": 0, "date": "--05-03"}),
        ("phone_number", "one eight hundred double five five twelve forty", "18005551240"),
        ("phone_number", "plus forty two oh five thousand extension one", "+4205000x1"),
        ("yes_no", "yes that's right", True),
        ("yes_no", "no that's wrong", False),
        ("yes_no", "no it isn't", False),
        ("yes_no", "of course", True),
        ("yes_no", "of course not", False),
    ],
)
def test_everyday_phrases_have_plain_values(rule, text, plain):
    assert json.dumps(value_of(rule, text), default=json_form) == json.dumps(plain)


@pytest.mark.parametrize(
    ("text", "resolved"),
    [
        ("today", "2030-05-01"),
        ("the day after tomorrow", "2030-05-03"),
        ("yesterday", "2030-04-30"),
        ("next monday", "2030-05-06"),
        ("wednesday", "2030-05-08"),
        ("this wednesday", "2030-05-01"),
        ("last wednesday", "2030-04-24"),
        ("last tuesday", "2030-04-30"),
        ("may first", "2030-05-01"),
        ("april thirtieth", "2031-04-30"),
        ("friday the third of may", "2030-05-03"),
        ("february twenty ninth", "2032-02-29"),
        ("may third nineteen ninety", "1990-05-03"),
    ],
)
def test_a_day_is_resolved_against_a_wednesday(text, resolved):
    assert value_of("day", text).resolve(datetime.datetime(2030, 5, 1, 9)).isoformat() == resolved


def test_a_weekday_that_contradicts_its_date_is_not_resolved():
    with pytest.raises(ValueError, match="2030-05-03 is a Friday"):
        value_of("day", "monday may third").resolve(datetime.date(2030, 5, 1))


@pytest.mark.parametrize(
    "text",
    [
        "%import decoder.digit_strings.digits_3_to_5 -> code\nstart: code",
        "%import decoder.digit_strings (digit, digits_3_to_5)\nstart: code\ncode: digits_3_to_5",
        "#JSGF V1.0; grammar g; import <decoder.digit_strings.digits_3_to_5>;"
        "public <code> = <digits_3_to_5>;",
    ],
)
def test_a_string_of_digits_is_counted_as_it_is_written(text):
    grammar, rng = Grammar.from_text(text), random.Random(0)
    runs = {"oh": "0", "nine": "9", "double three": "33", "triple one": "111"}
    for _ in range(100):
        said = rng.choices(list(runs), k=rng.randint(1, 6))
        written, parse = "".join(map(runs.get, said)), grammar.parse(" ".join(said))
        assert (parse and parse.values["code"]) == (written if 3 <= len(written) <= 5 else None)


def test_any_length_of_digits_loads_up_to_the_limit():
    assert Grammar.from_file("builtin:digit_strings", "digits_1000").parse("double two " * 500)
    for name in ("digits_0", "digits_9_to_7", "digits_1001"):
        with pytest.raises(GrammarError, match="lengths must be"):
            Grammar.from_file("builtin:digit_strings", name)


def test_a_day_can_be_said_just_when_it_exists():
    days = [(2000, month, day) for month in range(1, 13) for day in range(28, 33)]
    days += [(year, 2, 29) for year in range(1900, 2100)]
    for year, month, day in days:
        parse = grammar_of("date").parse(f"{MONTHS[month]} {say_ordinal(day)} {say_year(year)}")
        try:
            expected = MonthDay(month, day).in_year(year)
        except ValueError:
            assert parse is None
        else:
            assert parse.values["date"] == expected


def test_every_word_is_in_the_dictionary():
    path = Path(pocketsphinx.get_model_path("en-us/cmudict-en-us.dict"))
    known = {line.partition(" ")[0] for line in path.read_text(encoding="utf-8").splitlines()}
    for file in [*CONVERTERS, "home", "chess", "calculator"]:
        lines = (ROOT / "grammars" / f"{file}.lark").read_text(encoding="utf-8").splitlines()
        quoted = [text for line in lines for text in line.partition("//")[0].split('"')[1::2]]
        assert set(" ".join(quoted).split()) - known == set()


def test_values_follow_a_rule_through_renaming_and_other_files(tmp_path):
    (tmp_path / "dial.lark").write_text("%import decoder.numbers.number -> n\nlevel: n")
    (tmp_path / "main.lark").write_text(
        '%import .dial (level, n)\nstart: change\nchange: level "to" n number\nnumber: "two"'
    )
    values = Grammar.from_file(tmp_path / "main.lark").parse("ten to six two").values
    assert values == {"change": "ten to six two", "level": 10, "n": 10, "number": "two"}


@pytest.mark.parametrize("directive", ["%extend", "%override"])
def test_a_changed_library_rule_has_only_its_text(directive):
    text = f'%import decoder.numbers.number\n{directive} number: "lots"\nstart: number'
    assert Grammar.from_text(text).parse("lots").values == {"number": "lots"}


def test_an_unknown_library_grammar_is_refused_with_the_choices():
    with pytest.raises(GrammarError, match=r"no grammar nombres\. Choose from codes"):
        Grammar.from_text("%import decoder.nombres.number\nstart: number")


def test_the_shipped_folder_comes_before_the_checkout(tmp_path, monkeypatch):
    shipped = tmp_path / "data" / "grammars"
    shipped.mkdir(parents=True)
    monkeypatch.setattr(resources, "_PACKAGE", tmp_path)
    assert resources.data_folder("grammars") == shipped


def test_a_rule_inherits_the_value_of_a_word_list_entry():
    phone = Decoder(Grammar.from_text('start: "call" callee\ncallee: NAME\n%declare NAME'))
    phone.set_words("NAME", {"ada lovelace": 1815})
    assert phone.decode(AUDIO / "call.flac").values == {"callee": 1815, "NAME": 1815}


def heard(name):
    result = Decoder(ROOT / "grammars" / f"{name}.lark").decode(AUDIO / f"{name}.flac")
    assert result
    return result


def test_a_home_command_is_heard():
    result = heard("home")
    assert result.intent == "dim"
    assert result.to_dict()["values"] == {"room": "kitchen", "brightness": 75, "number": 75}


def test_a_chess_move_is_heard():
    expected = {"piece": "knight", "capture": "takes", "target": "echo five", "check": "check"}
    assert heard("chess").slots == expected


def test_a_sum_with_nested_brackets_is_heard_and_worked_out():
    assert Evaluate().transform(heard("calculator").tree) == 12
