"""A head: from the encoder's rows to scores for the phones. `training/head` writes its file."""

import copy
import json
from collections.abc import Sequence
from pathlib import Path

from attrs import asdict, field, frozen

from decoder.errors import ModelError
from decoder.networks.hub import DownloadError, reason_of
from decoder.networks.sessions import Session
from decoder.networks.whisper.encoder import FRAME_SAMPLES, Encoder
from decoder.networks.whisper.loading import load_encoder
from decoder.support.arrays import Floats

BLANK = "_"  # the first of the tokens
_VERSION = 2  # of the file; it added the languages
_PADDING_SAMPLES = 1_600  # Training adds more, which here would cost time and gain little.
_WITHOUT_DOWNLOAD = ", or choose the model en-us, which needs no download"


@frozen(kw_only=True)
class HeadFacts:
    """What a head's file says of itself."""

    encoder: str  # its name on Hugging Face
    digest: str  # of that encoder's weights
    layers: tuple[int, ...] = field(converter=tuple[int, ...])  # whose rows it reads
    tokens: tuple[str, ...] = field(converter=tuple[str, ...])
    # The minutes of training speech in each language, if its phones are those that all share.
    languages: dict[str, float] = field(factory=dict)

    def as_properties(self) -> dict[str, str]:
        """An English head keeps the first version, so that every release opens it."""
        facts = asdict(self)
        if not self.languages:
            del facts["languages"]
        return {"version": str(_VERSION if self.languages else 1), "facts": json.dumps(facts)}


class Head:
    """Threads may share it."""

    def __init__(self, path: Path, name: str) -> None:
        self._session, self.facts = _opened(path)
        try:
            self._encoder = load_encoder(self.facts.encoder)
        except DownloadError as error:
            instead = "" if self.facts.languages else _WITHOUT_DOWNLOAD
            raise ModelError(
                f"{name} needs {self.facts.encoder} from Hugging Face, which cannot be fetched: "
                f"{error.reason}\nCheck the connection and try again{instead}."
            ) from None
        if self._encoder.digest != self.facts.digest:
            raise ModelError(
                f"{name}: the weights of {self.facts.encoder} are not those that this model was "
                f"trained on. Remove {self._encoder.folder} and any copy of your own, so that "
                "they are downloaded again. If that does not help, upgrade cell-decoder."
            )

    def with_graph(self, graph: bytes, facts: HeadFacts) -> "Head":
        """Another head on the same encoder, which stays loaded once."""
        twin = copy.copy(self)
        twin._session, twin.facts = Session(graph), facts
        return twin

    def score(self, samples: Floats) -> tuple[Floats, Floats]:
        """Log probabilities [frame, token], and the log odds [frame] that a word is being said."""
        rows = encoded_rows(self._encoder, samples, _PADDING_SAMPLES, self.facts.layers)
        inputs = {f"rows{index}": each for index, each in enumerate(rows)}
        tokens, speech = self._session.run(["tokens", "speech"], inputs)
        return tokens, speech


def encoded_rows(
    encoder: Encoder, samples: Floats, padding: int, layers: Sequence[int]
) -> list[Floats]:
    """What a head reads, in training too: for each layer, one row for each frame of the samples."""
    frames = -(-len(samples) // FRAME_SAMPLES)
    return [rows[:frames] for rows in encoder.encode(samples, padding, layers)]


def _opened(path: Path) -> tuple[Session, HeadFacts]:
    try:
        session = Session(path)
        version = int(session.properties["version"])
        if version <= _VERSION:
            return session, HeadFacts(**json.loads(session.properties["facts"]))
    except Exception as cause:  # damage can fail in any way
        raise ModelError(
            f"{path} cannot be loaded ({reason_of(cause)}). "
            "If this is a damaged head, or none at all, install or train it again."
        ) from None
    raise ModelError(
        f"{path}: this head has the format version {version}, and this release reads up to "
        f"{_VERSION}. Upgrade cell-decoder."
    )
