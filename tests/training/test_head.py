"""Training a head, in small, on the synthetic examples. `make test-neural` runs it."""

import json
import subprocess
import sys
import time

import numpy as np
import pytest
import soundfile
from conftest import ROOT, TINY_WHISPER

from decoder import Decoder, read_manifest
from decoder.acoustics.neural.head import Head
from decoder.languages.phonetics.inventory import SHARED_PHONES

pytestmark = pytest.mark.download


@pytest.fixture
def command(tmp_path):
    lines = (
        json.dumps({"audio_filepath": str(entry.audio), "text": entry.text, "speaker": "piper"})
        for entry in read_manifest("builtin:manifest.jsonl")
    )
    (tmp_path / "speech.jsonl").write_text("\n".join(lines))
    soundfile.write(tmp_path / "noise.wav", np.random.default_rng(0).normal(0, 0.1, 80_000), 16_000)

    def command(name, seed=0):
        return [
            *(sys.executable, "-m", "training.head", tmp_path / "speech.jsonl"),
            *("--noise", tmp_path / "noise.wav", "--encoder", TINY_WHISPER, "--layer", "4"),
            *("--hours", "0.08", "--epochs", "14", "--seed", str(seed)),
            *("--work", tmp_path / f"{name}-work", "--output", tmp_path / name),
        ]

    return command


def test_a_run_that_is_killed_and_resumed_gives_the_same_head_which_decodes(command, tmp_path):
    subprocess.run(command("whole"), cwd=ROOT, check=True)
    with subprocess.Popen(command("resumed"), cwd=ROOT) as killed:
        while killed.poll() is None and not (tmp_path / "resumed-work/checkpoint.pt").exists():
            time.sleep(0.05)
        killed.kill()
    assert not (tmp_path / "resumed/head.onnx").exists()
    refused = subprocess.run(command("resumed", seed=1), cwd=ROOT, capture_output=True, text=True)
    assert "other settings" in refused.stderr
    subprocess.run(command("resumed"), cwd=ROOT, check=True)

    whole, resumed = (tmp_path / name / "head.onnx" for name in ("whole", "resumed"))
    assert whole.read_bytes() == resumed.read_bytes()
    decoder = Decoder("builtin:coffee", model=whole.parent, reject=False)
    assert decoder.decode("builtin:order-espresso.flac").slots["drink"] == "espresso"


def test_other_languages_give_a_head_with_the_shared_phones(command, tmp_path):
    def line(name, text, **more):
        audio = str(ROOT / "examples/audio" / f"{name}.flac")
        return json.dumps({"audio_filepath": audio, "text": text, **more})

    lines = [
        line("fr-jus", "J'aimerais 2 jus d'orange !", speaker="a", language="fr", kept_back=False),
        line("fr-train", "le train de nuit arrive demain matin", speaker="b", language="fr-BE"),
        line(
            "fr-addition",
            "l'addition s'il vous plaît",
            speaker="c",
            language="fr-CH",
            kept_back=True,
        ),
        line("call", "call ada lovelace", speaker="d"),
    ]
    (tmp_path / "speech.jsonl").write_text("\n".join(lines))
    small = [*command("head"), "--hours", "0.01", "--epochs", "1", "--leave-out"]
    refused = subprocess.run([*small, "de"], cwd=ROOT, capture_output=True, text=True)
    assert "no line has the language de" in refused.stderr
    subprocess.run([*small, "en"], cwd=ROOT, check=True)

    facts = Head(tmp_path / "head/head.onnx", "head").facts
    assert list(facts.languages) == ["fr", "fr-BE"]
    assert facts.tokens == ("_", *SHARED_PHONES)
    decoder = Decoder(["ja"], model=f"{tmp_path / 'head'}:de", reject=False)
    assert decoder.decode("builtin:yes.flac").text == "ja"
