"""Profiles of neural models. A synthetic voice, played too fast, stands for a hard speaker."""

import io
import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import onnx
import pytest
from attrs import evolve
from click.testing import CliRunner
from conftest import ROOT

from decoder import Decoder, Entry, ModelError, adapt, decode_batch, limits
from decoder.acoustics.adaptation.head_cache import CachedHead
from decoder.acoustics.models import load_model
from decoder.acoustics.neural.weights import HeadWeights, LastLayer
from decoder.acoustics.packaged import packaged_folder
from decoder.audio.reading import load_audio
from decoder.cli import main
from decoder.networks.whisper.encoder import Encoder
from decoder.speakers.correction import Examples
from training.head.tokens import SHARED_TOKENS
from training.head.transcription import NEAREST_ENGLISH

pytestmark = pytest.mark.usefixtures("tiny_whisper")

MODEL = "en-neural-tiny"
RATE, TOO_FAST = 16_000, 24_000
AUDIO, FIXTURES = ROOT / "examples" / "audio", ROOT / "tests" / "fixtures"
TEXTS = {
    "yes": "yes",
    "no": "no",
    "bar-size": "medium",
    "bar-latte": "can i get a latte",
    "order-espresso": "make me a double shot espresso",
}
SAMPLES = {name: load_audio(AUDIO / f"{name}.flac", None, RATE) for name in TEXTS}
PAIRS = [(text, SAMPLES[name]) for name, text in TEXTS.items()]
neural = partial(Decoder, list(TEXTS.values()), model=MODEL)


@pytest.fixture(scope="module")
def plain(tiny_whisper):
    return neural()


@pytest.fixture(scope="module")
def profile(plain, tmp_path_factory):
    path = tmp_path_factory.mktemp("profile") / "fast.speaker"
    # The second takes are a little different.
    adapt(path, plain, [*PAIRS, *((text, samples[100:]) for text, samples in PAIRS)], TOO_FAST)
    return path


@pytest.fixture
def path(tmp_path):
    return tmp_path / "me.speaker"


def score(decoder, name="order-espresso"):
    return decoder.decode(SAMPLES[name][50:], TOO_FAST).score


def shipped_weights():
    model = load_model(MODEL)
    return HeadWeights.read(model.head_file, model.facts)


def head_folder(folder, weights):
    folder.mkdir()
    (folder / "head.onnx").write_bytes(weights.graph())
    shutil.copy(packaged_folder(MODEL) / "calibration.json", folder)
    return folder


def rewritten(profile, path, **changes):
    with np.load(profile) as arrays, path.open("wb") as file:
        np.savez(file, **{**arrays, **changes})
    return path


def test_a_profile_fits_its_speaker_better_and_leaves_the_model_as_it_was(plain, profile):
    before = score(plain)
    assert score(neural(speaker=profile)) > before + 1
    assert score(neural()) == before


def test_words_that_it_never_heard_are_still_heard_and_others_are_still_turned_away(profile):
    order = Decoder("builtin:coffee", model=MODEL, speaker=profile).decode(
        "builtin:order-mocha.flac"
    )
    assert (bool(order), order.slots["drink"]) == (True, "iced mocha")
    assert not neural(speaker=profile).decode("builtin:remind.flac")


def test_the_report_has_wrong_accepts_beside_right_answers(path):
    """The grammar has one word of the last order wrong, and nothing is rejected."""
    sentences = ["yes", "no", "can i get a latte", "make me a double shot espressos"]
    decoder = Decoder(sentences, model=MODEL, reject=False)
    speakers = {"yes": "ada", "no": "ada", "bar-latte": "bo", "order-espresso": "bo"}
    entries = [
        Entry(AUDIO / f"{name}.flac", TEXTS[name], speaker=speaker)
        for name, speaker in speakers.items()
    ]
    report = adapt(path, decoder, entries)
    assert (report.right_before, report.wrong_before, report.word_errors_before) == (3, 1, 1)
    assert (report.right_after, report.wrong_after, report.words) == (3, 1, 13)


@pytest.mark.parametrize(("speakers", "sizes"), [("aabbb", {2, 3, 5}), ("aaaaa", {4, 5})])
def test_several_speakers_are_held_out_whole(speakers, sizes, plain, path, monkeypatch):
    manifest, taught = path.with_name("takes.csv"), set()
    lines = map("{}.flac,{},{}".format, (AUDIO / each for each in TEXTS), TEXTS.values(), speakers)
    manifest.write_text("\n".join(["file,text,Speaker", *lines]))

    def counting(self, rows, *others, real=Examples.__init__, **named):
        taught.add(len(rows))
        real(self, rows, *others, **named)

    monkeypatch.setattr(Examples, "__init__", counting)
    adapt(path, plain, manifest)
    assert taught == sizes


def test_a_skip_word_that_the_text_lacks_is_not_unlearned(profile):
    """The recording says "medium please", and its text only "medium"."""
    decoder = Decoder(["medium", "medium please"], model=MODEL, speaker=profile, skip_words=[])
    assert decoder.decode(SAMPLES["bar-size"], TOO_FAST).text == "medium please"


def test_the_encoder_hears_each_recording_once(plain, path, monkeypatch):
    calls = []

    def counting(*arguments, real=Encoder.encode):
        calls.append(arguments)
        return real(*arguments)

    monkeypatch.setattr(Encoder, "encode", counting)
    adapt(path, plain, PAIRS[:3], RATE)
    assert len(calls) == 3


def test_recordings_that_teach_nothing_are_named_and_change_nothing(
    plain, path, caplog, monkeypatch
):
    monkeypatch.setattr(limits, "MAX_ADAPTED_TAKE_SECONDS", 4)
    bad = [
        ("no", SAMPLES["bar-size"]),
        ("can i get a latte", SAMPLES["order-espresso"]),
        ("", SAMPLES["yes"]),
        ("can i get a latte", SAMPLES["yes"][:800]),
        ("yes", np.zeros(RATE, np.float32)),
        ("yes", np.tile(SAMPLES["order-espresso"], 2)),
        ("yes", io.BytesIO(b"RIFF")),
    ]
    report = adapt(path, plain, [*PAIRS, *bad], RATE)
    assert set(report.left_out) == {f"recording {number}" for number in range(6, 13)}
    assert 'recording 6 is left out: it does not sound like "no"' in caplog.text
    adapt(path.with_name("clean"), plain, PAIRS, RATE)
    with np.load(path) as mixed, np.load(path.with_name("clean")) as clean:
        assert np.array_equal(mixed["correction"], clean["correction"])


def test_a_profile_that_makes_things_worse_leaves_the_old_one(plain, profile, path, monkeypatch):
    def fit_badly(self, penalty, real=Examples.fitted):
        correction = real(self, penalty)
        return np.random.default_rng(0).normal(size=correction.shape).astype(np.float32)

    shutil.copy(profile, path)
    monkeypatch.setattr(Examples, "fitted", fit_badly)
    with pytest.raises(ModelError, match=r"not saved.* right before and 0 after"):
        adapt(path, plain, PAIRS[:2], RATE)
    assert path.read_bytes() == profile.read_bytes()


def test_what_is_saved_is_what_was_tested(plain, profile):
    head, stream = CachedHead(load_model(MODEL)), neural(speaker=profile).engine.model.open_stream()
    stream.feed(SAMPLES["bar-latte"])
    with np.load(profile) as arrays:
        tested = head.acoustics(head.outputs_of(SAMPLES["bar-latte"]), arrays["correction"])
    assert stream.finish().features.vectors == pytest.approx(tested.features.vectors, abs=1e-3)


def test_it_is_small_and_holds_only_plain_arrays(profile):
    with np.load(profile, allow_pickle=False) as arrays:
        assert arrays["speaker_version"] == 2
        assert {arrays[name].dtype.kind for name in arrays} == {"U", "i", "f"}
        assert sum(arrays[name].nbytes for name in arrays) < 4_000_000


def test_it_outlives_a_head_that_is_trained_anew_with_other_phones(profile, tmp_path):
    weights = shipped_weights()
    tokens = (weights.facts.tokens[0], *reversed(weights.facts.tokens[1:]))
    folder = head_folder(
        tmp_path / "later", evolve(weights, facts=evolve(weights.facts, tokens=tokens))
    )
    (folder / "calibration.json").write_text("It is never read.")
    now, later = (
        neural(model=model, speaker=profile).decode(SAMPLES["bar-latte"], RATE)
        for model in (MODEL, folder)
    )
    assert (later.text, later.score, later.confidence) == (now.text, now.score, now.confidence)


def test_a_calibration_of_another_version_gives_way_to_the_shipped_one(profile, path, caplog):
    decoder = neural(speaker=rewritten(profile, path, calibration='{"version": 1}'))
    assert decoder.decode(SAMPLES["yes"], RATE)
    assert "me.speaker holds no calibration" in caplog.text


def test_another_encoder_or_family_is_a_clear_error(profile, path):
    other = {"encoder": "someone/else", "encoder_digest": "0", "model_name": "theirs"}
    with pytest.raises(ModelError, match=r"for the model theirs, not en-neural-tiny.*someone/else"):
        neural(speaker=rewritten(profile, path, **other))
    with pytest.raises(ModelError, match="for the model en-neural-tiny, not en-us"):
        Decoder(["yes"], speaker=profile)
    with pytest.raises(ModelError, match="for the model en-us, not en-neural-tiny"):
        neural(speaker=FIXTURES / "version-1.speaker")


def test_a_head_of_many_languages_learns_one_of_them(profile, path, tmp_path):
    """This head scores each shared phone as the nearest English one."""
    weights = shipped_weights()
    nearest = [NEAREST_ENGLISH.get(each, each).split()[0] for each in SHARED_TOKENS]
    columns = [*map(weights.facts.tokens.index, nearest), -1]
    last = LastLayer(weights.last.matrix[:, columns], weights.last.bias[columns])
    facts = evolve(weights.facts, tokens=SHARED_TOKENS, languages={"en": 1.0})
    head = head_folder(tmp_path / "head", evolve(weights, facts=facts, last=last))
    text, audio = "je voudrais une chocolatine", AUDIO / "fr-chocolatine.flac"
    french = partial(Decoder, [text], model=f"{head}:fr")
    adapt(path, french(), [(text, audio)] * 2)
    assert french(speaker=path).decode(audio).score > french().decode(audio).score + 1
    with pytest.raises(ModelError, match="Its language is fr, and the model's is de"):
        Decoder(["ja"], model=f"{head}:de", speaker=path)
    with pytest.raises(ModelError, match="Its language is en, and the model's is fr"):
        french(speaker=profile)


def test_a_head_of_another_build_says_that_it_cannot_adapt(path, tmp_path):
    folder = head_folder(tmp_path / "odd", shipped_weights())
    model = onnx.load(folder / "head.onnx")
    next(node for node in model.graph.node if node.op_type == "Relu").op_type = "Abs"
    onnx.save(model, folder / "head.onnx")
    with pytest.raises(ModelError, match=r"head\.onnx: this head is not built as"):
        adapt(path, neural(model=folder), PAIRS, RATE)


def calibration_with(**curve):
    update = {"bias": 0, **curve}
    parts = {"version": 4, "model": "", "digest": "", "sources": {"acoustics": {"word": update}}}
    return json.dumps(parts)


@pytest.mark.parametrize(
    "changes",
    [
        {"correction": np.zeros((3, 3))},
        {"last_bias": np.full(41, np.nan)},
        {"matrix_0": np.zeros((5, 256), np.int8)},
        {"matrix_1": np.zeros((300, 256), np.int8)},
        {"encoder_layers": [3, 99]},
        {"encoder_layers": np.array([], int)},
        {"tokens": ["a", "b"]},
        {"scale_2": "text"},
        {"calibration": "{"},
        {"calibration": calibration_with(phones={"at": [1, 2], "log_odds": [0]})},
        {"calibration": calibration_with(unheard_of={"at": [1], "log_odds": [0]})},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_damage_is_a_clear_error(changes, profile, path):
    with pytest.raises(ModelError, match=r"me\.speaker: .*damaged|needs the feature"):
        neural(speaker=rewritten(profile, path, **changes)).decode(SAMPLES["yes"], RATE)


def test_decoders_with_and_without_profiles_share_one_encoder(plain, profile, path, monkeypatch):
    with np.load(profile) as arrays:
        rewritten(profile, path, correction=arrays["correction"] / 2)
    decoders = [plain, neural(speaker=path), neural(speaker=profile)]
    alone, encoders = list(map(score, decoders)), set()

    def noting(self, *arguments, real=Encoder.encode):
        encoders.add(self)
        return real(self, *arguments)

    monkeypatch.setattr(Encoder, "encode", noting)
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(score, decoders)) == alone == sorted(set(alone))
    stream = decoders[2].stream(RATE)
    heard = stream.feed(np.pad(SAMPLES["bar-latte"], RATE)) + stream.finish()
    (outcome,) = decode_batch(partial(neural, speaker=path), [AUDIO / "no.flac"])
    assert [each.text for each in [*heard, outcome.result]] == ["can i get a latte", "no"]
    assert len(encoders) == 1


def test_the_manifest_that_a_stream_saves_teaches_as_it_is(plain, path, tmp_path):
    stream = plain.stream(RATE, save=tmp_path / "saved")
    for name in ("yes", "no"):
        stream.feed(np.pad(SAMPLES[name], (RATE // 2, 2 * RATE)))
    arguments = ["adapt", path, "builtin:yes_no", tmp_path / "saved/manifest.jsonl"]
    printed = CliRunner().invoke(main, [*map(str, arguments), "--model", MODEL]).stdout
    assert "On 2 recordings" in printed
    assert "wrong accepts: 0% before, 0% after" in printed


def test_it_needs_no_extra(path):
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['torch', 'tokenizers', 'scipy']))\n"
        "from decoder import Decoder, adapt\n"
        f"adapt(sys.argv[1], Decoder(['yes', 'no'], model='{MODEL}'), 'builtin:answers.jsonl')"
    )
    subprocess.run([sys.executable, "-c", script, path], check=True)
    assert neural(speaker=path).decode(SAMPLES["no"], RATE).text == "no"
