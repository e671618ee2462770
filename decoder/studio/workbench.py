"""What the jobs of one process share: the latest grammar and decoder, which are slow to make."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import decoder
from decoder.studio.draft import Draft, Reading
from decoder.studio.fields import Fields
from decoder.studio.progress import Progress
from decoder.studio.setup import Setup

if TYPE_CHECKING:
    from decoder import Decoder, Stream
    from decoder.acoustics.interface import AcousticModel

OF_ONE_MODEL = ("speaker", "hmm_list")  # options that lapse when the page chooses another


class Workbench:
    def __init__(self, setup: Setup, progress: Progress) -> None:
        self.setup = setup
        self.progress = progress
        self.microphones: dict[str, Stream] = {}  # only the latest, by the name its page gave it
        self._reading: Reading | None = None
        self._decoder: tuple[object, Decoder] | None = None  # with all that it was made from

    def reading(self, fields: Fields) -> Reading:
        draft, last = Draft.of(fields, self.setup), self._reading
        if last is None or last.draft != draft or not last.is_current:
            self._reading = last = Reading(draft, self.setup)
        return last

    def model(self, fields: Fields) -> AcousticModel:
        # Late, so that the process which only parses never waits for numba.
        from decoder.acoustics.models import load_model_for

        options = self._options_of_model(fields)
        return load_model_for(self.reading(fields).grammar, options["model"], options["hmm_list"])

    def profile(self, fields: Fields) -> Path:
        """Where the profile for the chosen model is, or will be."""
        return self.setup.folder / f"{Path(self.model(fields).name).name}.speaker"

    def options(self, fields: Fields) -> dict[str, Any]:
        """The keywords of `Decoder`, with what the page has chosen."""
        options = self._options_of_model(fields)
        if fields.has("threshold"):
            options["threshold"] = fields.number("threshold")
        if fields.flag("useProfile") and self.profile(fields).is_file():
            options["speaker"] = self.profile(fields)
        return options

    def decoder(self, fields: Fields) -> Decoder:
        grammar, options = self.reading(fields).grammar, self.options(fields)
        files = [options[name] for name in ("lexicon", "speaker") if options[name] is not None]
        origin = (grammar, options, [file.stat().st_mtime_ns for file in files if file.exists()])
        if self._decoder is None or self._decoder[0] != origin:
            self._decoder = origin, self.new_decoder(fields)
        return self._decoder[1]

    def new_decoder(self, fields: Fields, **changes: Any) -> Decoder:
        grammar = self.reading(fields).grammar
        words = self.setup.word_lists_for(grammar)
        return decoder.Decoder(grammar, words=words, **self.options(fields) | changes)

    def _options_of_model(self, fields: Fields) -> dict[str, Any]:
        options = dict(self.setup.options)
        model = fields.choice("model", self.setup.models) if fields.has("model") else None
        if model not in (None, options["model"]):
            options |= {"model": model, **dict.fromkeys(OF_ONE_MODEL)}
        return options
