"""Typed words give the result that speech would."""

import datetime
from decimal import Decimal

import pytest

from decoder import Decoder, Grammar, Money, OptionError, Status
from decoder.grammar.sampling import Sampler


def decoder_of(rules, **options):
    return Decoder(Grammar.from_text(rules), **options)


def test_a_text_gives_what_its_recording_gives():
    coffee = Decoder("builtin:coffee")
    heard = coffee.decode("builtin:order.flac")
    typed = coffee.decode_text("Um, can I get a LARGE dark-roast latté with soy milk? Thank you!")
    assert (typed.status, typed.confidence) == (Status.OK, 1)
    for member in ("text", "slots", "values", "intent", "tree"):
        assert getattr(typed, member) == getattr(heard, member)
    assert typed.to_dict().keys() == heard.to_dict().keys()


@pytest.mark.parametrize("name", ["coffee", "calculator", "home", "times", "census"])
def test_every_sentence_of_a_grammar_is_itself(name):
    decoder = Decoder(f"builtin:{name}")
    sampler = Sampler(decoder.grammar, seed=0)
    for text in (" ".join(sampler.sentence()) for _ in range(30)):
        assert decoder.decode_text(f"{text.upper()}.").text == text


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("", Status.SILENCE),
        (" ... ", Status.SILENCE),
        ("um", Status.REJECTED),
        ("can i get a large", Status.INCOMPLETE),
        ("can i get a large pizza", Status.REJECTED),
        ("can i get a um latte", Status.REJECTED),
        ("don't get me a latte", Status.REJECTED),
    ],
)
def test_other_texts_have_the_statuses_of_speech(text, status):
    assert Decoder("builtin:coffee").decode_text(text).status is status


@pytest.mark.parametrize(
    ("grammar", "rule", "text", "value"),
    [
        ("numbers", "number", "1,250", 1250),
        ("numbers", "decimal", "-3.14", -3.14),
        ("numbers", "number", "-5", None),
        ("numbers", "number", "1.5", None),
        ("money", "amount", "120", Money(Decimal(120), None)),
        ("money", "amount", "100.50", Money(Decimal("100.5"), None)),
        ("money", "amount", "$100.50", Money(Decimal("100.5"), "USD")),
        ("money", "amount", "$12.50", Money(Decimal("12.5"), "USD")),
        ("money", "amount", "50 dollars", Money(Decimal(50), "USD")),
        ("digit_strings", "digits_4", "0 71 5", "0715"),
        ("digit_strings", "digits_4", "07150", None),
        ("telephone", "phone_number", "+1 (800) 555-0142", "+18005550142"),
        ("telephone", "phone_number", "20 1 55500", "20155500"),
        ("times", "time", "7:05pm", datetime.time(19, 5)),
        ("dates", "date", "May 3, 1990", datetime.date(1990, 5, 3)),
    ],
)
def test_numerals_keep_their_value(grammar, rule, text, value):
    result = Decoder(f"builtin:{grammar}", start=rule).decode_text(text)
    assert result.values.get(rule) == value


def test_words_match_the_numerals_of_a_grammar():
    decoder = Decoder(["room 101", "room 15", "floor -1", "floor 1", "50%"])
    texts = ["room one oh one", "Room fifteen", "floor minus one", "floor one", "fifty percent"]
    assert [decoder.decode_text(each).text for each in texts] == [
        *("room 101", "room 15", "floor -1", "floor 1", "50%")
    ]


def test_word_lists_skip_words_wildcards_and_constraints_apply():
    class NoAlan:
        def start(self):
            return 0

        def step(self, state, word):
            return None if word == "Alan" else (0, 0.0)

        def final(self, state):
            return 0.0

    rules = 'start: "tell" WHO "to" NOTE\nNOTE: "..."\n%declare WHO'
    decoder = decoder_of(
        rules, words={"WHO": ["Alan"]}, skip_words=["hey you"], constraints=[NoAlan()]
    )
    assert not decoder.decode_text("tell alan to wait")
    decoder.set_words("WHO", {"Zoë": 7})
    result = decoder.decode_text("Hey you, tell zoe to Bring 2 cakes!")
    assert result.values == {"WHO": 7, "NOTE": "Bring 2 cakes"}
    assert not decoder.decode_text("please tell zoe to wait")


@pytest.mark.parametrize("text", [None, b"yes", "yes " * 1000])
def test_what_is_no_sentence_at_all_is_refused(text):
    with pytest.raises(OptionError, match="text"):
        Decoder(["yes"]).decode_text(text)
