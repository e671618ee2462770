"""What a sequence model hears with no grammar at all."""

import statistics

from decoder.audio.reading import load_audio
from decoder.networks.sequence import EncodedSpeech, SequenceModel
from decoder.networks.silero import seconds_of_speech
from decoder.recognition.rescoring.reading import token_scores, transcript_of
from decoder.support.arrays import Floats

# A bark or a cry can pass for speech for a moment, and then Whisper finds words in it.
_LEAST_SPEECH_SECONDS = 0.2  # about one short word
_PLAIN_SPEECH_SECONDS = 1.0  # with less, the model must also be sure of its words
_LEAST_MEAN_SCORE = -1.0  # the log probability of a token


def free_transcript(
    model: SequenceModel, samples: Floats, sample_rate: int, language: str | None
) -> str:
    return transcript_of(model.encode(_fitted(model, samples, sample_rate), "", language)).strip()


def transcript_if_speech(
    model: SequenceModel, samples: Floats, sample_rate: int, language: str | None
) -> str:
    """The text is empty if the sound may be only a noise."""
    speech = _fitted(model, samples, sample_rate)
    seconds = seconds_of_speech(speech, model.sample_rate)
    if seconds < _LEAST_SPEECH_SECONDS:
        return ""
    encoded = model.encode(speech, "", language)
    text = transcript_of(encoded).strip()
    return text if seconds >= _PLAIN_SPEECH_SECONDS or _is_sure(encoded, text) else ""


def _fitted(model: SequenceModel, samples: Floats, sample_rate: int) -> Floats:
    """The samples get the model's rate, and are no longer than it can hear."""
    longest = round(model.longest_seconds * model.sample_rate)
    return load_audio(samples, sample_rate, model.sample_rate)[:longest]


def _is_sure(encoded: EncodedSpeech, text: str) -> bool:
    """A model that repeats a syllable until it is stopped gives high scores, but is not sure."""
    tokens = (*encoded.tokens_of(text), encoded.end)
    if len(tokens) > encoded.longest:
        return False
    return statistics.fmean(token_scores(encoded, tokens)) >= _LEAST_MEAN_SCORE
