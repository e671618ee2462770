"""One turn: hearing a conversation's audio, frame by frame, until one question has its answer."""

import enum
import math
import numbers
from collections import deque

from attrs import frozen

from decoder import limits
from decoder.audio.chunks import Chunk
from decoder.audio.encodings import Encoding
from decoder.audio.voice_activity import VAD_FRAME_RATE
from decoder.errors import OptionError
from decoder.networks import silero
from decoder.recognition.archive import Archive
from decoder.recognition.recogniser import Recogniser
from decoder.recognition.result import Result, Status
from decoder.recognition.streaming.endpoint import Waits
from decoder.recognition.streaming.segmenter import Heard, Segmenter

_FRAMES_AT_ONCE = 20  # after these, other conversations get their share of the worker
_GRACE_FRAMES = 40  # in which a sound that began just before the timeout may prove to be speech


class Event(enum.Enum):
    NEEDS_AUDIO = enum.auto()
    GOES_ON = enum.auto()
    SPEECH_BEGAN = enum.auto()
    AUDIO_ENDED = enum.auto()


@frozen(eq=False, kw_only=True)
class Question:
    recogniser: Recogniser
    waits: Waits
    timeout: float  # frames
    max_speech: float


def _frames_of(name: str, seconds: float | None, most: float = math.inf) -> float:
    """None sets no bound."""
    if seconds is None:
        return math.inf
    is_number = isinstance(seconds, numbers.Real) and not isinstance(seconds, bool)
    if not is_number or not 0 < seconds <= most:
        bound = "" if most == math.inf else f" and at most {most}"
        raise OptionError(f"{name} must be more than 0{bound} seconds, or None, not {seconds!r}.")
    return round(seconds * VAD_FRAME_RATE, 0)


def question_of(
    recogniser: Recogniser, waits: Waits, timeout: float | None, max_speech: float | None
) -> Question:
    return Question(
        recogniser=recogniser,
        waits=waits,
        timeout=_frames_of("timeout", timeout),
        max_speech=_frames_of("max_speech", max_speech, limits.MAX_UTTERANCE_SECONDS),
    )


class _Discard:
    """Stands among the chunks, after those that are not to be heard."""


class Conversation:
    """What lasts from one turn to the next.

    A cancelled turn's `advance` or `save` may still be running on another thread. Only `put` and
    `discard` are safe beside those.
    """

    def __init__(self, source_rate: float, encoding: Encoding, archive: Archive | None) -> None:
        self._source_rate = source_rate
        self._encoding = encoding
        self._archive = archive
        self._chunks: deque[Chunk | _Discard | None] = deque()
        self._has_ended = False
        self._turn: _Turn | None = None
        self._unclaimed: Heard | None = None
        self._saved_start: int | None = None  # the frame at which the last saved utterance began

    def put(self, chunk: Chunk | None) -> None:
        """None ends the audio."""
        self._chunks.append(chunk)

    def discard(self) -> None:
        """No later turn hears what has been put so far."""
        self._chunks.append(_Discard())

    @property
    def has_answer_to_save(self) -> bool:
        return self._archive is not None and self._unclaimed is not None

    def save(self) -> None:
        """Keep the answer, unless a turn that was cancelled while saving it has done so."""
        if self._archive is None or self._unclaimed is None:
            return
        utterance = self._unclaimed.utterance
        if utterance.sound.start != self._saved_start:
            self._saved_start = utterance.sound.start
            self._archive.add(self._unclaimed.result, utterance.spoken())

    def claim(self) -> None:
        """The caller has the answer. Without this, the next turn hears that audio again."""
        self._unclaimed = None

    def advance(self, question: Question) -> Event | Result:
        """Go on with this question. Giving a new one begins a turn."""
        if self._turn is None or self._turn.question is not question:
            self._turn = self._begin(question)
        while self._chunks:
            self._take(self._chunks.popleft(), self._turn)
        outcome = self._turn.advance(self._has_ended)
        if not isinstance(outcome, Heard):
            return outcome
        self._unclaimed = outcome
        return outcome.result

    def _begin(self, question: Question) -> "_Turn":
        if self._turn is None:
            rate = max(question.recogniser.vocabulary.model.sample_rate, silero.SAMPLE_RATE)
            return _Turn(question, Segmenter(self._source_rate, self._encoding, rate))
        segmenter, unclaimed = self._turn.segmenter, self._unclaimed or self._turn.answer
        self._unclaimed = None
        if unclaimed is not None:
            segmenter.rewind(unclaimed.utterance, unclaimed.utterance.sound.start)
        elif (begun := segmenter.utterance) and not begun.is_for(
            question.recogniser, question.waits
        ):
            segmenter.rewind(begun, begun.sound.start)
        return _Turn(question, segmenter)

    def _take(self, chunk: Chunk | _Discard | None, turn: "_Turn") -> None:
        if isinstance(chunk, _Discard):
            turn.begin_after_what_was_taken()
        elif chunk is not None:
            turn.segmenter.take(chunk)
        elif not self._has_ended:
            self._has_ended = True
            turn.segmenter.take_last()


class _Turn:
    def __init__(self, question: Question, segmenter: Segmenter) -> None:
        self.question = question
        self.segmenter = segmenter
        self.answer: Heard | None = None  # held back until the start of speech has been reported
        self._start = segmenter.clock
        self._has_reported_speech = False

    def begin_after_what_was_taken(self) -> None:
        self.segmenter.drop_all()
        self._start = self.segmenter.clock
        self.answer = None

    def advance(self, has_audio_ended: bool) -> Event | Heard | Result:
        for _ in range(_FRAMES_AT_ONCE):
            if self._is_speech_heard and not self._has_reported_speech:
                self._has_reported_speech = True
                return Event.SPEECH_BEGAN
            if self.answer is not None:
                answer, self.answer = self.answer, None
                return answer
            if self._is_overdue:
                self._consider(self.segmenter.cut_off_utterance())
                if self.answer is None and self._waited >= self.question.timeout:
                    return Result(status=Status.SILENCE, duration=self._waited / VAD_FRAME_RATE)
            elif self.segmenter.has_audio:
                self._consider(self.segmenter.step(self.question.recogniser, self.question.waits))
            elif not has_audio_ended:
                return Event.NEEDS_AUDIO
            elif self.segmenter.utterance is None:
                return Event.AUDIO_ENDED
            else:
                self._consider(self.segmenter.end_utterance())
        return Event.GOES_ON

    @property
    def _waited(self) -> int:
        return self.segmenter.clock - self._start

    @property
    def _is_speech_heard(self) -> bool:
        utterance = self.segmenter.utterance
        return self.answer is not None or (utterance is not None and utterance.has_speech)

    @property
    def _is_overdue(self) -> bool:
        utterance = self.segmenter.utterance
        if utterance is None:
            return self._waited >= self.question.timeout
        if utterance.has_speech:
            return utterance.frames_of_speech >= self.question.max_speech
        return self._waited >= self.question.timeout + _GRACE_FRAMES

    def _consider(self, heard: Heard | None) -> None:
        """A noise is no answer, even if the decoder has made a poor guess at it."""
        if heard is None or heard.result.status is Status.SILENCE:
            return
        if heard.result or heard.utterance.has_speech:
            self.answer = heard
