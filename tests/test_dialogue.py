"""The coffee bar of examples/dialogue.py, driven by synthetic recordings."""

from pathlib import Path

import numpy as np
import pytest
import soundfile

from decoder import Result, Slot, Status, Word
from examples.dialogue import CoffeeBar, listen_to_chunks, listen_to_recordings

AUDIO = Path(__file__).resolve().parent.parent / "examples/audio"
SAMPLE_RATE = 16_000
WELCOME = "What can I get you?"
FIRST_VISIT = ("bar-latte", "bar-size", "bar-spelling")
SERVED = "One medium latte for Max."


def recordings(*names):
    return listen_to_recordings(AUDIO / f"{name}.flac" for name in names)


def scripted(*turns):
    """A turn is a status and a text, in which a question mark follows each doubtful word."""
    remaining = list(turns)

    def listen(decoder):
        if not remaining:
            raise EOFError
        status, text = remaining.pop(0)
        words = tuple(
            Word(word.rstrip("?"), index, index + 1, confidence=0.2 if "?" in word else 0.99)
            for index, word in enumerate(text.split())
        )
        parse = decoder.grammar.parse([word.word for word in words])
        assert parse, f"the bar was not listening for {text!r}"
        slots = tuple(slot_of(span.name, words[span.start : span.end]) for span in parse.spans)
        confidence = 0.3 if status is Status.REJECTED else 0.55 if "?" in text else 0.95
        return Result(
            status=status, words=words, slots=slots, intent=parse.intent, confidence=confidence
        )

    return listen


def slot_of(name, words):
    text = " ".join(word.word for word in words)
    confidence = min(word.confidence for word in words)
    return Slot(name, text, words[0].start, words[-1].end, text, confidence)


def replies(listen, confirm_below=0.3):
    """By default nothing is read back, not even the doubtful letters of a name."""
    said = []
    CoffeeBar(listen, said.append, confirm_below).run()
    return said


def test_the_bar_asks_for_what_is_missing():
    assert replies(recordings(*FIRST_VISIT)) == [
        WELCOME,
        "What size?",
        "How do you spell your name?",
        SERVED,
        WELCOME,
    ]


def test_other_speech_makes_the_bar_ask_again():
    assert replies(recordings("remind", "bar-latte")) == [
        WELCOME,
        f"Sorry, I did not understand. {WELCOME}",
        "What size?",
    ]


def test_a_doubtful_answer_counts_only_once_it_is_confirmed():
    doubt = 'Did you say "can i get a latte please"?'
    listen = recordings("bar-latte", "no", "bar-latte", "yes")
    assert replies(listen, confirm_below=1.0) == [WELCOME, doubt, WELCOME, doubt, "What size?"]


@pytest.mark.parametrize("status", [Status.OK, Status.REJECTED])
@pytest.mark.parametrize(
    ("order", "question", "answer"),
    [
        ("can i get a small? latte", "Which size?", "medium"),
        ("can i get a medium mocha?", "Which drink?", "latte"),
    ],
)
def test_the_bar_asks_about_the_weak_slot_and_keeps_the_other(status, order, question, answer):
    listen = scripted((status, order), (Status.OK, answer), (Status.OK, "m a x"))
    said = replies(listen, confirm_below=0.6)
    assert said == [WELCOME, question, "How do you spell your name?", SERVED, WELCOME]


@pytest.mark.parametrize(
    "order", ["can i get a small? mocha?", "can? i get a small? latte", "can i get a small latte"]
)
def test_a_rejection_that_no_single_slot_explains_makes_the_bar_ask_again(order):
    said = replies(scripted((Status.REJECTED, order)))
    assert said == [WELCOME, f"Sorry, I did not understand. {WELCOME}"]


def test_a_name_is_understood_only_after_it_was_spelled():
    said = replies(recordings("bar-usual", *FIRST_VISIT, "bar-usual"))
    assert said[1].startswith("Sorry")
    assert said[-4:] == [SERVED, WELCOME, SERVED, WELCOME]


def test_continuous_audio_gives_the_same_dialogue_as_recordings():
    turns = (*FIRST_VISIT, "bar-usual")
    pause = np.random.default_rng(0).normal(scale=10, size=2 * SAMPLE_RATE).astype(np.int16)
    parts = []
    for name in turns:
        parts += [pause, soundfile.read(AUDIO / f"{name}.flac", dtype="int16")[0]]
    chunks = np.array_split(np.concatenate(parts), 200)
    assert replies(listen_to_chunks(chunks, SAMPLE_RATE)) == replies(recordings(*turns))
