"""The audio of one request, decoded as it arrives."""

from attrs import evolve, frozen

from decoder.audio.chunks import FrameCutter
from decoder.audio.encodings import PCM16
from decoder.audio.samples import Samples
from decoder.audio.voice_activity import VoiceActivity
from decoder.networks.sequence import SequenceModel
from decoder.recognition.archive import Archive
from decoder.recognition.recogniser import Recogniser
from decoder.recognition.rescoring.dictation import transcript_if_speech
from decoder.recognition.result import Result, Status
from decoder.recognition.streaming.endpoint import Waits
from decoder.recognition.streaming.sound import Sound
from decoder.recognition.streaming.utterance import Utterance
from decoder.server.wyoming.pcm import Pcm

_SHORTEST_FRAMES = 5
# The client decides when the speech is over. Any pause might be the last, so each is a reason to
# judge the utterance, and the result is usually ready before the client asks for it.
_WAITS = evolve(Waits(), open=Waits().closed)


@frozen
class Answer:
    result: Result
    transcript: str  # empty for a rejection


class Request:
    """All of it is one utterance, so a hesitation never yields half a command."""

    def __init__(self, recogniser: Recogniser, pcm: Pcm) -> None:
        model_rate = recogniser.vocabulary.model.sample_rate
        rate = max(model_rate, PCM16.usual_rate)
        self._pcm = pcm
        self._cutter = FrameCutter(pcm.rate, rate, PCM16)
        self._voice = VoiceActivity()
        self._utterance = Utterance(recogniser, _WAITS, Sound((), 0, rate, model_rate))

    def feed(self, audio: bytes) -> str:
        """Gives the words so far."""
        for frame in self._cutter.feed(self._pcm.frames_of(audio)):
            self._add(frame)
            if self._utterance.has_speech:
                self._utterance.has_ended()  # for the attempt that it may make
        return " ".join(self._utterance.partial.words)

    def finish(
        self, fallback: SequenceModel | None, language: str, archive: Archive | None
    ) -> Answer:
        for frame in self._cutter.finish():
            self._add(frame)
        if self._utterance.sound.now < _SHORTEST_FRAMES:
            return Answer(Result(status=Status.SILENCE), "")
        result = self._utterance.result()
        if result.status is not Status.SILENCE and archive is not None:
            archive.add(result, self._utterance.spoken())
        if result:
            return Answer(result, result.text)
        if fallback is None or result.status is Status.SILENCE or not self._utterance.has_speech:
            return Answer(result, "")
        spoken = self._utterance.spoken()
        return Answer(
            result, transcript_if_speech(fallback, spoken.samples, spoken.sample_rate, language)
        )

    def close(self) -> None:
        """Give back the search that it has borrowed."""
        self._utterance.close()

    def _add(self, samples: Samples) -> None:
        self._utterance.add(self._voice.step(samples))
