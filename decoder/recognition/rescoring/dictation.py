"""What a sequence model hears with no grammar at all."""

from decoder.audio.reading import load_audio
from decoder.networks.sequence import SequenceModel
from decoder.recognition.rescoring.reading import transcript_of
from decoder.support.arrays import Floats


def free_transcript(
    model: SequenceModel, samples: Floats, sample_rate: int, language: str | None
) -> str:
    longest = round(model.longest_seconds * model.sample_rate)
    speech = load_audio(samples, sample_rate, model.sample_rate)[:longest]
    return transcript_of(model.hear(speech, "", language)).strip()
