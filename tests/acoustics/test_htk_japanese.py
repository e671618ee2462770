"""The Japanese models of the Julius grammar kit, against what Julius itself computes."""

import math

import attrs
import numpy as np
import pytest
from click.testing import CliRunner

from decoder import Decoder, LexiconError, OptionError
from decoder.acoustics.models import load_model
from decoder.audio.manifest import read_manifest
from decoder.audio.reading import load_audio
from decoder.cli import main
from decoder.evaluation.study import study_cells

RATE = 16_000
MONOPHONES, TRIPHONES = "hmmdefs_monof_mix16_gid.binhmm", "hmmdefs_ptm_gid.binhmm"
SENTENCE = "リンゴ 3 個 を ください"
# Julius's results: the first frame of each word and of the last silence, and the log10 score.
BOUNDARIES = {MONOPHONES: [13, 72, 105, 120, 123, 177], TRIPHONES: [17, 73, 104, 114, 118, 178]}
SCORES = {MONOPHONES: -5169.09, TRIPHONES: -5088.26}


@pytest.fixture(params=[MONOPHONES, TRIPHONES], ids=["monophones", "triphones"])
def model(request, shared):
    return shared / "models" / "japanese" / request.param


@pytest.fixture(scope="module")
def corpus(shared):
    return shared / "corpora" / "japanese"


@pytest.fixture(scope="module")
def fruit(corpus):
    return corpus / "grammars" / "fruit.grammar"


@pytest.fixture(scope="module")
def sample(corpus):
    return load_audio(corpus / "audio" / "sample.wav", None, RATE)


def boundaries(words):
    return [round(100 * time) for time in (*(word.start for word in words), words[-1].end)]


def faint_noise(seconds):
    return np.random.default_rng(0).normal(0, 1e-4, seconds * RATE).astype(np.float32)


def test_features_are_those_of_julius(model, sample):
    vectors = load_model(model).features(sample).vectors
    expected = [
        [-2.861, 1.492, 2.420, -1.182, -0.212, 0.055, -0.115],
        [7.211, -0.163, 0.763, -1.287, 0.110, 1.543, -0.157],
    ]
    assert vectors.shape == (210, 25)
    np.testing.assert_allclose(vectors[[0, 100]][:, [0, 1, 2, 11, 12, 23, 24]], expected, atol=1e-3)


def test_without_word_costs_the_words_lie_where_julius_puts_them(model, fruit, sample):
    result = Decoder(fruit, model=model, word_weight=0).decode(sample, RATE)
    assert result
    assert result.text == SENTENCE
    assert boundaries(result.words) == BOUNDARIES[model.name]
    # Ours counts the last exit, and may take any silence at the ends. The next test does neither.
    assert result.alternatives[0].score / math.log(10) == pytest.approx(SCORES[model.name], abs=0.3)


def test_the_path_of_julius_has_the_score_of_julius(model, sample, tmp_path, monkeypatch):
    acoustics = load_model(model)
    no_free_silence = attrs.evolve(acoustics.tuning, pause_cost=1e4, noise_cost=1e4)
    strict_model = attrs.evolve(acoustics, tuning=no_free_silence)
    monkeypatch.setattr("decoder.recognition.decoder.load_model_for", lambda *_: strict_model)
    (tmp_path / "g.lark").write_text('start: "head" "ringo" "san" "ko" "wo" "kudasai" "tail"')
    (tmp_path / "g.dict").write_text(
        "head silB\nringo r i N g o\nsan s a N\nko k o\nwo o\nkudasai k u d a s a i\ntail silE"
    )
    decoder = Decoder(tmp_path / "g.lark", lexicon=tmp_path / "g.dict", reject=False)
    result = decoder.decode(sample, RATE)

    units = acoustics.units
    last_unit = units.free_units[units.phones.index("silE")]
    last_exit = float(units.states["leave"][units.first_state[last_unit + 1] - 1])
    score = (result.alternatives[0].score - last_exit) / math.log(10)
    assert boundaries(result.words) == [0, *BOUNDARIES[model.name], 210]
    assert score == pytest.approx(SCORES[model.name], abs=0.02)


def test_words_cost_in_proportion_to_the_word_weight(model, fruit, sample):
    free, weighted = (
        Decoder(fruit, model=model, word_weight=weight).decode(sample, RATE).alternatives[0].score
        for weight in (0, 2)
    )
    choices = 3 * 13 * 1 * 3 * 1  # before each of the five words
    assert free - weighted == pytest.approx(2 * math.log(choices), abs=0.01)


@pytest.mark.parametrize("weight", [-1, math.inf, math.nan])
def test_a_word_weight_out_of_range_is_refused(weight):
    with pytest.raises(OptionError, match="word weight"):
        Decoder("unread.lark", word_weight=weight)


def test_triphones_get_the_synthetic_sentences_right(shared, corpus):
    wrong = []
    for name in ("fruit", "railroad", "vfr"):
        grammar = corpus / "grammars" / f"{name}.grammar"
        decoder = Decoder(grammar, model=shared / "models" / "japanese" / TRIPHONES)
        for entry in read_manifest(corpus / f"{name}.jsonl"):
            result = decoder.decode(entry.audio)
            if not result or result.text != entry.text:
                wrong.append(entry.audio.name)
    assert len(wrong) <= 3, wrong


def test_foreign_sentences_and_noise_are_turned_away(model, fruit, corpus, shared):
    decoder = Decoder(fruit, model=model)
    foreign = [entry.audio for entry in read_manifest(corpus / "railroad.jsonl")[:5]]
    kitchen = load_audio(shared / "corpora" / "noise" / "kitchen.flac", None, RATE)
    assert not any(decoder.decode(audio) for audio in foreign)
    assert not any(decoder.decode(part, RATE) for part in np.split(kitchen[: 8 * RATE], 4))


@pytest.mark.parametrize("samples", [np.zeros(RATE), faint_noise(1), faint_noise(1)[:399]])
def test_silence_is_reported_as_such(model, fruit, samples):
    assert Decoder(fruit, model=model).decode(samples, RATE).status == "silence"


@pytest.mark.parametrize("pause", [np.zeros(5 * RATE, np.float32), faint_noise(5)])
def test_long_pauses_only_shift_the_times(model, fruit, sample, pause):
    result = Decoder(fruit, model=model).decode(np.concatenate([pause, sample, pause]), RATE)
    assert result
    assert result.text == SENTENCE
    assert result.words[1].start == pytest.approx(5.72, abs=0.03)


def test_a_stream_finds_each_sentence(model, fruit, sample):
    stream = Decoder(fruit, model=model).stream(RATE)
    audio = np.concatenate([faint_noise(1), sample, faint_noise(2), sample])
    results = [result for chunk in np.array_split(audio, 20) for result in stream.feed(chunk)]
    results += stream.finish()
    assert [result.text for result in results if result] == [SENTENCE, SENTENCE]


def test_an_n_best_list_has_distinct_sentences_in_order(model, fruit, sample):
    sentences = Decoder(fruit, model=model, nbest=3).decode(sample, RATE).alternatives
    assert sentences[0].text == SENTENCE
    assert len({sentence.text for sentence in sentences}) == 3
    assert sentences[0].score > sentences[1].score >= sentences[2].score


class NoThree:
    def start(self):
        return ()

    def step(self, state, word):
        return None if word == "3" else (state, 0.0)

    def final(self, state):
        return 0.0


def test_a_constraint_changes_the_sentence(model, fruit, sample):
    result = Decoder(fruit, model=model, constraints=[NoThree()], reject=False).decode(sample, RATE)
    assert result.text.startswith("リンゴ")
    assert "3" not in result.text


def test_both_searches_of_the_cell_study_agree(model, fruit, corpus):
    entries = read_manifest(corpus / "fruit.jsonl")[:2]
    (row,) = study_cells(fruit, entries, [120], model=model)
    assert row.agree == row.sentence_accuracy == 1
    assert row.cells_without_word_cells >= row.phone_cells > 0


def test_the_command_takes_an_hmm_list_from_elsewhere(shared, fruit, corpus, tmp_path):
    models = shared / "models" / "japanese"
    (tmp_path / "alone").symlink_to(models / TRIPHONES)
    arguments = ["decode", fruit, corpus / "audio" / "sample.wav", "--model", tmp_path / "alone"]
    arguments += ["--hmm-list", models / "logicalTri", "--word-weight", 0]
    assert SENTENCE in CliRunner().invoke(main, list(map(str, arguments))).output


def test_an_english_grammar_is_refused_by_name(model, tmp_path):
    (tmp_path / "english.lark").write_text('start: "hello"')
    with pytest.raises(LexiconError, match=rf"(?s)english\.lark.*hello.*{model.name}"):
        Decoder(tmp_path / "english.lark", model=model)
