"""Learning a speaker. A synthetic voice, played too fast, stands for one that the model lacks."""

import contextlib
import io
import json
import math
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import decoder
from decoder import AudioError, CtcModel, Decoder, Feed, ModelError, OptionError, adapt, limits
from decoder.acoustics.models import load_model
from decoder.audio.manifest import read_manifest
from decoder.audio.reading import load_audio
from decoder.cli import main
from decoder.lexicon.lexicon import Lexicon
from decoder.search.alignment import SentenceAligner
from decoder.speakers import mixture_adapter
from decoder.speakers.prompts import sentences_to_read

RATE, TOO_FAST = 16_000, 19_000
VERSION_1 = Path(__file__).parents[1] / "fixtures" / "version-1.speaker"
ORDERS = read_manifest("builtin:manifest.jsonl")
PAIRS = [(entry.text, load_audio(entry.audio, None, RATE)) for entry in ORDERS]


@pytest.fixture(scope="module")
def coffee():
    return Decoder("builtin:coffee")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "me.speaker"


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_a_profile_serves_another_grammar_and_only_its_own_speaker(coffee, path):
    report = adapt(path, coffee, PAIRS, TOO_FAST)
    assert (report.recordings, report.left_out, report.words) == (3, (), 28)
    plain, adapted = (Decoder("builtin:calculator", speaker=each) for each in (None, path))
    question = load_audio("builtin:calculator.flac", None, RATE)

    def gain(rate):
        return adapted.decode(question, rate).score - plain.decode(question, rate).score

    assert gain(TOO_FAST) > 0 > gain(13_000)
    assert adapted.decode(question, TOO_FAST).text == plain.decode(question, RATE).text


def test_the_aligner_leaves_silence_where_the_search_does(coffee):
    model, (text, samples) = load_model(), PAIRS[2]
    features, lexicon = model.features(samples), Lexicon(model)
    states = model.units.states["column"]
    scores = model.scorer(np.arange(states.max() + 1, dtype=np.int32))(features.vectors)
    aligner = SentenceAligner(model.units, [lexicon.pronounce(word) for word in text.split()])
    columns = aligner.align(scores).columns
    silence = model.units.free_units[model.units.silence]
    first, end = model.units.first_state[silence : silence + 2]
    spoken = features.frames[~np.isin(columns, states[first:end])] / model.frame_rate
    words = coffee.decode(samples, RATE).words
    assert [spoken[0], spoken[-1]] == pytest.approx([words[0].start, words[-1].end], abs=0.04)
    assert aligner.align(scores[:10]) is None


def test_recordings_that_teach_nothing_are_named_and_change_nothing(coffee, path, caplog):
    text, samples = PAIRS[0]
    bad = [
        (PAIRS[1][0], PAIRS[2][1]),
        ("", samples),
        (text, samples[:800]),
        (text, np.zeros(3 * RATE, np.float32)),
        ("ください", samples),
        (text, io.BytesIO(b"RIFF")),
    ]
    report = adapt(path, coffee, [*PAIRS, *bad], RATE)
    assert sorted(report.left_out) == [f"recording {number}" for number in range(4, 10)]
    assert f'recording 4 is left out: it does not sound like "{PAIRS[1][0]}"' in caplog.text
    adapt(path.with_name("clean"), coffee, [(t.upper() + ".", s) for t, s in PAIRS], RATE)
    with np.load(path) as mixed, np.load(path.with_name("clean")) as clean:
        assert all(np.array_equal(mixed[name], clean[name]) for name in clean)


def test_a_profile_that_makes_things_worse_leaves_the_old_one(coffee, path, monkeypatch):
    def learn_badly(model, takes, learn=mixture_adapter.learn):
        profile = learn(model, takes)
        profile.shifts[0].transform[1:] *= -1
        return profile

    path.write_bytes(VERSION_1.read_bytes())
    monkeypatch.setattr(mixture_adapter, "learn", learn_badly)
    with pytest.raises(ModelError, match=r"not saved.* 3 were right before and 0 after"):
        adapt(path, coffee, PAIRS, RATE)
    assert path.read_bytes() == VERSION_1.read_bytes()


def test_what_cannot_work_is_refused_and_nothing_is_written(coffee, path, monkeypatch):
    with pytest.raises(AudioError, match="needs two recordings"):
        adapt(path, coffee, PAIRS[:1], RATE)
    with pytest.raises(OptionError, match="needs a Decoder"):
        adapt(path, "builtin:coffee", PAIRS, RATE)
    with pytest.raises(OptionError, match="Leave out speaker="):
        adapt(path, Decoder(["yes"], speaker=VERSION_1), PAIRS, RATE)
    with pytest.raises(ModelError, match="only Sphinx and HTK"):
        adapt(path, Decoder(["a"], model=CtcModel(["<pad>", "|", "a"])), PAIRS, RATE)
    with pytest.raises(ModelError, match="no folder"):
        adapt(path / "inside", coffee, PAIRS, RATE)
    monkeypatch.setattr(limits, "MAX_ADAPTING_SECONDS", 5)
    with pytest.raises(AudioError, match=r"recording 2: .* over 5 seconds"):
        adapt(path, coffee, PAIRS, RATE)
    assert not path.exists()


def test_another_kind_of_file_is_not_replaced(coffee, path):
    path.write_text('start: "yes"')
    with pytest.raises(ModelError, match="not replaced"):
        adapt(path, coffee, PAIRS, RATE)
    assert path.read_text() == 'start: "yes"'


def test_the_first_version_opens_and_fits_the_voice_that_it_was_made_from():
    plain, adapted = (
        Decoder(["yes", "no"], speaker=each).decode("builtin:yes.flac")
        for each in (None, VERSION_1)
    )
    assert adapted.text == "yes"
    assert plain.score < adapted.score < math.inf


def test_a_sphinx_model_still_writes_the_first_version_and_its_arrays(path):
    adapt(path, Decoder(["yes", "no"]), "builtin:answers.jsonl")
    with np.load(path) as today, np.load(VERSION_1) as released:
        assert (today["speaker_version"], set(today)) == (1, set(released))


def test_a_later_version_and_another_model_are_clear_errors(path):
    with np.load(VERSION_1) as arrays, path.open("wb") as file:
        np.savez(file, **{**arrays, "speaker_version": 3})
    with pytest.raises(ModelError, match=r"me\.speaker: .*version 3.*Upgrade"):
        Decoder(["yes"], speaker=path)
    with pytest.raises(ModelError, match=r"is for the model en-us, not .*a"):
        Decoder(["a"], model=CtcModel(["<pad>", "|", "a"]), speaker=VERSION_1)


def test_the_commands_make_a_profile_and_use_it(path):
    made = run("adapt", path, "builtin:yes_no", "builtin:answers.jsonl", "--json")
    assert json.loads(made.stdout)["right_after"] == 2
    decode = ("decode", "builtin:yes_no", "builtin:no.flac", "--json")
    plain, adapted = (json.loads(run(*decode, *more).stdout) for more in ([], ["--speaker", path]))
    assert adapted["text"] == "no"
    assert adapted["score"] > plain["score"]


def test_the_prompts_cover_every_phone_of_the_grammar(coffee):
    lexicon = Lexicon(load_model())

    def phones(words):
        return {phone for word in words for phone in lexicon.pronounce(word)[0]}

    sentences = sentences_to_read(coffee)
    assert all(map(coffee.grammar.parse, sentences))
    assert phones(" ".join(sentences).split()) == phones(coffee.grammar.words)
    digits = sentences_to_read(Decoder("builtin:digits"))
    assert len(digits) == 20
    assert max(map(digits.count, digits)) == 2


def test_without_a_manifest_each_prompt_is_recorded(path, tmp_path, monkeypatch):
    grammar = tmp_path / "orders.txt"
    grammar.write_text("\n".join(text for text, _ in PAIRS))
    monkeypatch.setattr("decoder.speakers.prompts._MOST_SENTENCES", 3)
    prompts = sentences_to_read(Decoder(grammar))
    answers = iter(prompts)

    @contextlib.contextmanager
    def microphone(_rate, device):
        assert device == "USB"
        hiss = np.random.default_rng(0).normal(0, 1e-4, 5 * RATE)
        samples = np.concatenate([hiss, dict(PAIRS)[next(answers)], hiss])
        pcm = (samples * (2**15 - 1)).astype(np.int16)
        yield Feed(RATE, (block.tobytes() for block in np.array_split(pcm, 100)))

    monkeypatch.setattr(decoder, "microphone_feed", microphone, raising=False)
    result = run("adapt", path, grammar, "--device", "USB")
    assert result.stderr.splitlines() == [f"{n} of 3. Say: {t}" for n, t in enumerate(prompts, 1)]
    assert "On 3 recordings" in result.stdout
    assert "100% before, 100% after" in result.stdout
    assert path.exists()


@pytest.mark.parametrize("name", ["hmmdefs_monof_mix16_gid.binhmm", "hmmdefs_ptm_gid.binhmm"])
def test_an_htk_model_adapts(shared, path, name):
    corpus, model = shared / "corpora" / "japanese", shared / "models" / "japanese" / name
    grammar = corpus / "grammars" / "fruit.grammar"
    *taught, unheard = read_manifest(corpus / "fruit.jsonl")
    plain = Decoder(grammar, model=model)
    assert not adapt(path, plain, [(each.text, each.audio) for each in taught]).left_out
    result = Decoder(grammar, model=model, speaker=path).decode(unheard.audio)
    assert result.text == unheard.text
    assert result.score > plain.decode(unheard.audio).score
    with pytest.raises(ModelError, match="not en-us"):
        Decoder(["yes"], speaker=path)
