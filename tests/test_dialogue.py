"""The coffee bar of examples/dialogue.py, driven by synthetic recordings."""

from pathlib import Path

import numpy as np
import soundfile

from examples.dialogue import CoffeeBar, listen_to_chunks, listen_to_recordings

AUDIO = Path(__file__).resolve().parent.parent / "examples/audio"
SAMPLE_RATE = 16_000
WELCOME = "What can I get you?"
FIRST_VISIT = ("bar-latte", "bar-size", "bar-spelling")
SERVED = "One medium latte for Max."


def recordings(*names):
    return listen_to_recordings(AUDIO / f"{name}.flac" for name in names)


def replies(listen, **options):
    said = []
    CoffeeBar(listen, said.append, **options).run()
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
