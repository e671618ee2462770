"""Audio without end, as one result for each utterance."""

from collections.abc import Iterable

from decoder.audio.chunks import Chunk
from decoder.audio.encodings import DEFAULT_ENCODING, encoding_named
from decoder.errors import DecoderError
from decoder.recognition.archive import Archive
from decoder.recognition.recogniser import HasRecogniser, checked_decoder, recogniser_of
from decoder.recognition.result import Result, Status
from decoder.recognition.streaming.endpoint import waits_for
from decoder.recognition.streaming.segmenter import Heard, Segmenter
from decoder.support.paths import FilePath


class Stream:
    """Finds utterances in audio as it arrives, and decodes each as a file would be decoded.

    Make one with `Decoder.stream`, and use it from one thread at a time. Results do not depend
    on how the audio is cut into chunks, and their times count from the start of the stream.
    """

    def __init__(
        self,
        decoder: HasRecogniser,
        sample_rate: float,
        pause: float | None = None,
        *,
        encoding: str = DEFAULT_ENCODING,
        save: FilePath | None = None,
    ) -> None:
        self._waits = waits_for(pause)
        self._decoder = checked_decoder(decoder)
        model_rate = recogniser_of(decoder).vocabulary.model.sample_rate
        self._segmenter = Segmenter(sample_rate, encoding_named(encoding), model_rate)
        self._archive = None if save is None else Archive(save)
        self._is_finished = False

    @property
    def partial(self) -> str:
        """The words so far, which may yet change. Reading it costs nothing."""
        utterance = self._segmenter.utterance
        return "" if utterance is None else " ".join(utterance.partial.words)

    @property
    def is_speaking(self) -> bool:
        """Whether an utterance is under way in which speech has been heard, and not just sound."""
        utterance = self._segmenter.utterance
        return utterance is not None and utterance.has_speech

    def feed(self, chunk: Chunk) -> list[Result]:
        """Hear more audio, and return a result for each utterance that ended in it.

        `chunk` is an array of shape (frames,) or (frames, channels), or bytes of mono samples in
        the stream's encoding. Floats have a full scale of 1, and a little more is clipped.

        Raises:
            AudioError: The chunk cannot be used. The stream stays as it was.
            DecoderError: The stream is finished.
        """
        if self._is_finished:
            raise DecoderError("This stream is finished. Start another with Decoder.stream().")
        self._segmenter.take(chunk)
        return self._results_of(self._segmenter.catch_up(recogniser_of(self._decoder), self._waits))

    def finish(self) -> list[Result]:
        """End the stream, and return the results that were still pending."""
        if self._is_finished:
            return []
        self._is_finished = True
        return self._results_of(self._segmenter.finish(recogniser_of(self._decoder), self._waits))

    def reset(self) -> None:
        """Drop the utterance under way. The clock and the estimate of the noise are kept."""
        self._segmenter.drop_utterance()

    def switch(self, decoder: HasRecogniser) -> None:
        """Use another `Decoder`, from the next utterance that begins."""
        self._decoder = checked_decoder(decoder)

    def _results_of(self, ended: Iterable[Heard]) -> list[Result]:
        results = []
        for heard in ended:
            if heard.result.status is not Status.SILENCE:
                if self._archive is not None:
                    self._archive.add(heard.result, heard.utterance.spoken())
                results.append(heard.result)
        return results
