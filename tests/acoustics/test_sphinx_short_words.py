"""Single words with the default model: their vowels, and their doubtful cepstral mean."""

import json

import pytest

from decoder import Decoder
from decoder.acoustics.models import load_model


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("off", ["AO F", "AA F"]),
        ("on", ["AA N", "AO N"]),
        ("door", ["D AO R"]),
        ("saw", ["S AO", "S AA"]),
        ("stop", ["S T AA P"]),
    ],
)
def test_caught_may_be_said_as_cot_except_before_r(word, expected):
    model = load_model()
    names = [" ".join(model.units.phones[phone] for phone in way) for way in model.pronounce(word)]
    assert names == expected


def test_the_shortest_command_words_are_told_apart(shared):
    folder = shared / "corpora" / "commands"
    rows = map(json.loads, (folder / "manifest.jsonl").read_text().splitlines())
    rows = [row for row in rows if row.get("text") in {"up", "off"}]
    decoder = Decoder(folder / "commands.lark", reject=False)
    right = [decoder.decode(folder / row["audio_filepath"]).text == row["text"] for row in rows]
    assert sum(right) / len(right) > 0.77
