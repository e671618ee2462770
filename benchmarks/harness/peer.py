"""PocketSphinx on the same language, at its fastest setting."""

import lark
import pocketsphinx

from testbed.corpora import SAMPLE_RATE, Corpus, Heard, Measure, Pcm

# Its default word insertion penalty nearly doubles the errors on census.
_TUNING = {"census": {"wip": 0.01}}


def transcribe(decoder: pocketsphinx.Decoder, samples: Pcm) -> str:
    # Its noise estimate carries over from the last recording, which helps it a little.
    decoder.start_utt()
    decoder.process_raw(samples.tobytes(), full_utt=True)
    decoder.end_utt()
    hypothesis = decoder.hyp()
    return hypothesis.hypstr if hypothesis else ""


class PocketSphinx:
    def __init__(self, corpus: Corpus) -> None:
        self._decoder = pocketsphinx.Decoder(
            jsgf=str(corpus.jsgf_grammar),
            samprate=SAMPLE_RATE,
            bestpath=False,
            loglevel="FATAL",
            **_TUNING.get(corpus.name, {}),
        )
        self._slot_reader = _SlotReader(corpus) if corpus.measure is Measure.SLOTS else None

    def decode(self, samples: Pcm) -> str:
        return transcribe(self._decoder, samples)

    def interpret(self, text: str) -> Heard:
        return Heard(text, self._slot_reader.read(text) if self._slot_reader else {})


class _SlotReader:
    """PocketSphinx gives only words, so lark's own parser finds the slots in them."""

    def __init__(self, corpus: Corpus) -> None:
        self._parser = lark.Lark.open(str(corpus.lark_grammar), keep_all_tokens=True)

    def read(self, text: str) -> dict[str, str]:
        try:
            tree = self._parser.parse(text)
        except lark.UnexpectedInput:
            return {}
        slots: dict[str, str] = {}
        for rule in tree.iter_subtrees_topdown():
            if rule is not tree:
                words = rule.scan_values(lambda value: isinstance(value, lark.Token))
                slots.setdefault(str(rule.data), " ".join(words))
        return slots
