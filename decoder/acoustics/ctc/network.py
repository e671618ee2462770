"""A Hugging Face CTC network that computes its own scores."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from decoder.acoustics.ctc.model import CtcModel
from decoder.acoustics.ctc.pretrained import load_network, load_pretrained
from decoder.acoustics.ctc.windows import network_stream
from decoder.acoustics.interface import AcousticStream
from decoder.acoustics.stated import stated_language
from decoder.errors import ModelError
from decoder.support.arrays import Floats
from decoder.support.extras import import_extra

_BLANK_COST = 2.0  # nats; on unfamiliar speech these networks drop letters more than they add them
_SHORTEST_PASS = 0.5  # seconds; padded to this, which also serves tightly trimmed words


class CtcNetwork(CtcModel):
    def __init__(self, name: str) -> None:
        config = load_pretrained("AutoConfig", name)
        if not any(kind.endswith("ForCTC") for kind in config.architectures or ()):
            raise ModelError(
                f"{name}: this is not a CTC model. Name one such as facebook/wav2vec2-base-960h, "
                "or give a Whisper model to --rescore."
            )
        self.name = name
        self._extractor = load_pretrained("AutoFeatureExtractor", name)
        self.sample_rate = self._extractor.sampling_rate
        tokens, blank = vocabulary_of(load_pretrained("AutoTokenizer", name), config)
        # The weights come last, since a model that has them counts as downloaded.
        self._network = load_network("AutoModelForCTC", name)
        two_seconds, four_seconds = (
            self._run(np.zeros(n * self.sample_rate, "f4")) for n in (2, 4)
        )
        super().__init__(
            tokens,
            blank=blank,
            frame_rate=(len(four_seconds) - len(two_seconds)) / 2,
            blank_cost=_BLANK_COST,
            language=stated_language(Path(name)),
        )

    def hear(self) -> AcousticStream:
        return network_stream(self)

    def score_frames(self, samples: Floats) -> Floats:
        """The network's windows overlap, so it gives no row for the last frame or two."""
        count = math.ceil(len(samples) / round(self.sample_rate / self.frame_rate))
        return self._run(samples).take(np.arange(count), axis=0, mode="clip")

    def _run(self, samples: Floats) -> Floats:
        torch = import_extra("torch", "neural")
        missing = max(round(_SHORTEST_PASS * self.sample_rate) - len(samples), 0)
        inputs = self._extractor(
            np.pad(samples, (0, missing)), sampling_rate=self.sample_rate, return_tensors="pt"
        )
        with torch.inference_mode():
            logits = self._network(**inputs.to(self._network.dtype)).logits[0]
            return np.asarray(logits.float().log_softmax(dim=-1))


def vocabulary_of(tokenizer: Any, config: Any) -> tuple[list[str], int]:
    """The tokens as `CtcModel` takes them, and the blank.

    The tokenizer has the last word, as in transformers: a fine-tuned model often keeps the
    configuration of the one it was made from.
    """
    tokens = [token or "" for token in tokenizer.convert_ids_to_tokens(range(config.vocab_size))]
    delimiter = getattr(tokenizer, "word_delimiter_token", None)
    if delimiter in tokens:
        tokens = [" " if token == delimiter else token.strip() for token in tokens]
    has_pad = tokenizer.pad_token_id in range(len(tokens))
    return tokens, tokenizer.pad_token_id if has_pad else config.pad_token_id
