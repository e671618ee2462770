"""Single words with the default model: their doubtful cepstral mean."""

import json

from decoder import Decoder


def test_the_shortest_command_words_are_told_apart(shared):
    folder = shared / "corpora" / "commands"
    rows = map(json.loads, (folder / "manifest.jsonl").read_text().splitlines())
    rows = [row for row in rows if row.get("text") in {"up", "off"}]
    decoder = Decoder(folder / "commands.lark", reject=False)
    right = [decoder.decode(folder / row["audio_filepath"]).text == row["text"] for row in rows]
    assert sum(right) / len(right) > 0.77
