"""With a method, a recording is one word of a voice, and the result is an ordinary one."""

from pathlib import Path

import numpy as np
import pytest

from decoder import Decoder, Grammar, GrammarError, OptionError, Status
from decoder.audio.reading import load_audio

TESTS = Path(__file__).resolve().parents[1]
VOICE = TESTS / "fixtures" / "voice-v1.npz"
AUDIO = TESTS.parent / "examples" / "audio"
RATE = 16_000
YES, CALL = (load_audio(AUDIO / f"{name}.flac", None, RATE) for name in ("yes", "call"))
NO = load_audio(VOICE.with_name("voice-v1-no.flac"), None, RATE)  # synthetic, as the voice knows it
ANSWER = 'start: answer\n!answer: "yes" | "no"'


def matching(grammar=ANSWER, **options):
    return Decoder(Grammar.from_text(grammar), **{"model": VOICE, "method": "dp", **options})


def test_a_word_has_its_slot_times_and_alternatives():
    result = matching(nbest=5).decode(np.pad(NO / 2, (RATE, 0)), RATE)
    assert result.status is Status.OK
    assert result.slots == {"answer": "no"}
    assert result.words[0].start == pytest.approx(1.3, abs=0.05)
    assert 1.65 < result.words[0].end < 1.85  # it fades away over this stretch
    assert [sentence.text for sentence in result.alternatives] == ["no", "yes"]


def test_other_speech_is_rejected_unless_rejection_is_off():
    assert matching().decode(CALL, RATE).status is Status.REJECTED
    assert matching(reject=False).decode(CALL, RATE).status is Status.OK


def test_silence_is_silence():
    assert matching().decode(np.zeros(RATE), RATE).status is Status.SILENCE


def test_a_word_that_is_no_sentence_by_itself_is_rejected():
    result = matching('start: "yes" | "no" "no"').decode(NO, RATE)
    assert (result.status, result.text) == (Status.REJECTED, "yes")


def test_a_declared_category_may_be_filled_later():
    decoder = matching("start: ANSWER\n%declare ANSWER")
    assert decoder.decode(YES, RATE).status is Status.REJECTED
    decoder.set_words("ANSWER", {"Yes": True, "No": False})
    assert decoder.decode(YES, RATE).values == {"ANSWER": True}


def test_a_stream_matches_each_utterance_alone():
    stream, pause = matching().stream(RATE), np.zeros(RATE, np.float32)
    yes, no = stream.feed(np.concatenate([YES, pause, NO, pause])) + stream.finish()
    assert (yes.text, no.text) == ("yes", "no")
    assert no.words[0].start == pytest.approx(len(YES) / RATE + 1.3, abs=0.05)
    assert no.confidence == no.words[0].confidence > 0.9


def test_a_grammar_needs_a_sentence_of_one_word():
    with pytest.raises(GrammarError, match="no sentence is a single enrolled word"):
        matching('start: "yes" "no"')


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": None}, "is not a voice"),
        ({"method": "dtw"}, "Choose from: linear, dp"),
        ({"rescore": "whisper"}, "Leave out either"),
    ],
)
def test_options_that_cannot_work_are_explained(options, message):
    with pytest.raises(OptionError, match=message):
        matching(**options)
