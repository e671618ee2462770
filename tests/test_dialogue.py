"""The two example dialogues, driven by typed words and by synthetic speech."""

import pytest
from attrs import evolve
from click.testing import CliRunner
from conftest import ROOT

from examples import appointment, dialogue

WELCOME = "What can I get you?"
SPELL = "How do you spell your name?"
SERVED = "One medium latte for Max."
WHICH_DAY = "Which day would you like to come in?"
TODAY = ["--today", "2030-05-01"]  # a Wednesday


def replies(*texts):
    """A text that ends in a question mark is only just accepted."""
    remaining, said = list(texts), []

    def listen(decoder):
        if not remaining:
            raise EOFError
        text = remaining.pop(0)
        result = decoder.decode_text(text)
        return evolve(result, confidence=0.55) if text.endswith("?") else result

    dialogue.CoffeeBar(listen, said.append).run()
    return said


def test_the_bar_asks_for_what_is_missing_and_again_after_other_speech():
    said = replies("what time is it", "A latte, please.", "Medium.", "M A X")
    assert said == [WELCOME, f"Sorry. {WELCOME}", "What size?", SPELL, SERVED, WELCOME]


def test_a_doubtful_answer_counts_only_once_it_is_confirmed():
    doubt = 'Did you say "a latte"?'
    said = replies("a latte?", "no", "a latte?", "yes")
    assert said == [WELCOME, doubt, f"Sorry. {WELCOME}", doubt, "What size?"]


def test_a_name_is_understood_only_after_it_was_spelled():
    said = replies("the usual for Max", "a medium latte", "m a x", "the usual for Max")
    assert said == [WELCOME, f"Sorry. {WELCOME}", SPELL, SERVED, WELCOME, SERVED, WELCOME]


def test_the_bar_serves_a_speaker_twice():
    names = ["bar-latte", "bar-size", "bar-spelling", "yes", "bar-usual"]
    paths = [str(ROOT / f"examples/audio/{name}.flac") for name in names]
    assert CliRunner().invoke(dialogue.main, paths).stdout.count(SERVED) == 2


@pytest.mark.usefixtures("tiny_whisper")
def test_a_call_with_a_silence_an_interruption_and_a_correction_is_booked():
    run = CliRunner().invoke(appointment.main, [str(ROOT / "examples/call.ulaw"), *TODAY])
    assert run.stdout.splitlines() == [
        WHICH_DAY,
        ">",
        f"I heard nothing. {WHICH_DAY}",
        "(The caller interrupts.)",
        "> next monday",
        "At what time?",
        "> ten thirty",
        "Monday 6 May at 10:30. Is that right?",
        "> no that's wrong",
        WHICH_DAY,
        "> tomorrow",
        "At what time?",
        "> half past nine",
        "Thursday 2 May at 09:30. Is that right?",
        "> yes that's right",
        "You are booked for Thursday 2 May at 09:30. Goodbye.",
    ]


def test_the_same_call_can_be_typed():
    lines = ["", "Next Monday", "10:30", "No, that's wrong!", "Monday May 3rd", "yesterday"]
    lines += ["Friday, May 3", "2:15 pm", "Um, yes that's right."]
    printed = CliRunner().invoke(appointment.main, ["--typed", *TODAY], "\n".join(lines)).stdout
    for reply in ["I heard nothing.", "Monday 6 May at 10:30.", "is a Friday", "has passed"]:
        assert reply in printed
    assert printed.endswith("You are booked for Friday 3 May at 14:15. Goodbye.\n")


def test_a_caller_may_hang_up():
    run = CliRunner().invoke(appointment.main, ["--typed"], "tomorrow\n")
    assert (run.exit_code, run.stdout.endswith("(The caller hangs up.)\n")) == (0, True)
