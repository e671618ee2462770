"""Cutting endless audio into utterances, one frame at a time. Streams and turns drive it."""

from collections import deque
from collections.abc import Iterator

from attrs import evolve, frozen

from decoder.audio.chunks import AfterGap, Chunk, FrameCutter
from decoder.audio.encodings import Encoding
from decoder.audio.samples import Samples
from decoder.audio.voice_activity import VAD_FRAME_RATE, VadFrame, VoiceActivity
from decoder.recognition.recogniser import Recogniser
from decoder.recognition.result import Result, Status
from decoder.recognition.streaming.endpoint import Waits
from decoder.recognition.streaming.sound import Sound
from decoder.recognition.streaming.utterance import Utterance

_LEAD_IN_FRAMES = VAD_FRAME_RATE // 2  # kept from before the sound, since speech begins softly


@frozen(eq=False, kw_only=True)
class Heard:
    """An utterance that has ended."""

    result: Result
    utterance: Utterance


class Segmenter:
    """Audio waits inside it until `step` is called, so a caller can stop after any frame."""

    def __init__(self, source_rate: float, encoding: Encoding, sample_rate: int) -> None:
        """The audio comes at `source_rate`, and is heard at `sample_rate`."""
        self.sample_rate = sample_rate
        self.clock = 0  # frames that have been heard
        self.utterance: Utterance | None = None
        self._cutter = FrameCutter(source_rate, sample_rate, encoding)
        self._voice = VoiceActivity()
        self._unheard: deque[Samples] = deque()
        self._again: deque[VadFrame] = (
            deque()
        )  # taken back by `rewind`, and heard before the unheard
        self._lead_in: deque[VadFrame] = deque(maxlen=_LEAD_IN_FRAMES)
        self._last_gap = -1  # the frame before which audio was lost

    @property
    def has_audio(self) -> bool:
        return bool(self._again or self._unheard)

    def take(self, chunk: Chunk) -> None:
        frames = self._cutter.feed(chunk)
        if isinstance(chunk, AfterGap):
            self._last_gap = self.clock + len(self._again) + len(self._unheard)
        self._unheard.extend(frames)

    def take_last(self) -> None:
        """No more chunks will come."""
        self._unheard.extend(self._cutter.finish())

    def step(self, recogniser: Recogniser, waits: Waits) -> Heard | None:
        """Hear one frame. An utterance that begins with it gets the recogniser and waits."""
        frame = self._again.popleft() if self._again else self._voice.step(self._next_samples())
        if self.utterance is None and frame.is_sound:
            self.utterance = self._begin_utterance(recogniser, waits)
        self.clock += 1
        self._lead_in.append(frame)
        if self.utterance is None:
            return None
        self.utterance.add(frame)
        if self.utterance.sound.is_only_noise:
            self._forget_utterance()
            return None
        if self.utterance.has_ended():
            return self.end_utterance()
        return self.cut_off_utterance() if self.utterance.is_too_long else None

    def catch_up(self, recogniser: Recogniser, waits: Waits) -> Iterator[Heard]:
        """Hear all the audio that waits."""
        while self.has_audio:
            if heard := self.step(recogniser, waits):
                yield heard

    def finish(self, recogniser: Recogniser, waits: Waits) -> Iterator[Heard]:
        """Hear all that is left, since no more chunks will come."""
        self.take_last()
        yield from self.catch_up(recogniser, waits)
        while heard := self.end_utterance():  # Ending one can hand back audio.
            yield heard
            yield from self.catch_up(recogniser, waits)

    def end_utterance(self) -> Heard | None:
        """End the utterance under way, if there is one, as all that the speaker had to say."""
        utterance = self.utterance
        return self._ended(utterance, utterance.result()) if utterance else None

    def cut_off_utterance(self) -> Heard | None:
        """End the utterance under way, although the speaker may not have finished."""
        utterance = self.utterance
        return self._ended(utterance, utterance.result_if_cut_off()) if utterance else None

    def drop_utterance(self) -> None:
        self._lead_in.clear()
        self._forget_utterance()

    def drop_all(self) -> None:
        """Pass over all the audio that has been taken, as if it had been heard."""
        self.drop_utterance()
        self.clock += len(self._again) + len(self._unheard) + len(self._cutter.finish())
        self._again.clear()
        self._unheard.clear()

    def rewind(self, utterance: Utterance, frame: int) -> None:
        """Hear the latest utterance again, from this frame of the clock on."""
        self.drop_utterance()
        sound = utterance.sound
        taken_back = sound.frames[frame - sound.start : self.clock - sound.start]
        self._again.extendleft(reversed(taken_back))
        self.clock = frame

    def _begin_utterance(self, recogniser: Recogniser, waits: Waits) -> Utterance:
        start, model_rate = self.clock - len(self._lead_in), recogniser.vocabulary.model.sample_rate
        return Utterance(
            recogniser, waits, Sound(self._lead_in, start, self.sample_rate, model_rate)
        )

    def _ended(self, utterance: Utterance, result: Result) -> Heard:
        if result and utterance.sound.start <= self._last_gap < self.clock:
            result = evolve(result, status=Status.REJECTED)  # any word may be missing
        first, resumed = utterance.handover(result)
        self.rewind(utterance, utterance.sound.start + resumed)
        self._lead_in.extend(utterance.sound.frames[first:resumed])
        return Heard(result=result, utterance=utterance)

    def _next_samples(self) -> Samples:
        """A copy, since a view would keep its whole chunk in memory."""
        return self._unheard.popleft().copy()

    def _forget_utterance(self) -> None:
        if self.utterance is not None:
            self.utterance.close()
            self.utterance = None
