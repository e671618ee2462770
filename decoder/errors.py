"""The errors a caller can meet. Each message names the file, the place and the fix."""


class DecoderError(Exception):
    """The root of every error that this package raises on purpose."""


class GrammarError(DecoderError):
    """A grammar cannot be used."""


class LexiconError(DecoderError):
    """A dictionary cannot be read, or a word cannot be pronounced."""


class ModelError(DecoderError):
    """A model cannot be used."""


class AudioError(DecoderError):
    """A recording cannot be used."""


class ManifestError(DecoderError):
    """A list of labelled recordings cannot be read."""


class OptionError(DecoderError, ValueError):
    """An argument is out of range."""


class UnpicklableError(DecoderError, TypeError):
    """An object cannot be sent to another process."""
