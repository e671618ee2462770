"""Synthesise sentences of grammars/bunsetsu.lark: `python -m benchmarks.papers.make_bunsetsu`.

synthetic_bunsetsu/README.md credits the voice and says what to install.
"""

from pathlib import Path

import numpy as np
import pyopenjtalk
from numpy.typing import NDArray

from benchmarks.harness.synthetic import write_corpus
from examples.recording import as_recording

FOLDER = Path(__file__).parents[1] / "synthetic_bunsetsu"

# Eleven, as in the paper, with every case and class of verb among them.
SENTENCES = (
    "先生 が 辞書 を 使い ます",
    "友達 に 写真 を 見せ ました",
    "荷物 を 倉庫 へ 運び ましょう",
    "図書館 から 雑誌 を 借り たいです",
    "玄関 に 花瓶 を 置き ました",
    "妹 と 弁当 を 作り ます",
    "売店 で 新聞 を 買い ませんでした",
    "社長 は 大阪 へ 向かい ました",
    "書類 は 課長 に 渡し ましたか",
    "時計 を 祖父 から もらい ました",
    "病院 まで 母 も 歩き ます",
)


def synthesise(sentence: str) -> NDArray[np.float32]:
    text = sentence.replace(" ", "")  # the voice would pause at each space
    voice, rate = pyopenjtalk.tts(text)
    return as_recording(voice.astype(np.float32), rate, text)


if __name__ == "__main__":
    write_corpus(FOLDER, SENTENCES, synthesise)
