"""`de-neural` and its like. The recordings are synthetic."""

import hashlib
import json
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner
from conftest import ROOT

from decoder import Decoder, Grammar, ModelError
from decoder.acoustics.models import load_model
from decoder.acoustics.packaged import MULTILINGUAL_HEAD, packaged_folder
from decoder.cli import main
from decoder.languages.phonetics.espeak import language_names
from testbed.near_words import LanguageWords

LIGHT = "schalte das Licht in der Küche ein"
SAID = {
    "de-licht": (LIGHT, "schalte das Licht in der Küche aus"),
    "es-luz": ("enciende la luz de la cocina", "apaga la luz de la cocina"),
    "fr-jus": ("j'aimerais 2 jus d'orange", "j'aimerais 3 jus d'orange"),
}


def samples(name):
    return soundfile.read(ROOT / f"examples/audio/{name}.flac", dtype="float32")[0]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_threads_decode_three_languages_at_once():
    def heard(name):
        result = Decoder(SAID[name], model=f"{name[:2]}-neural").decode(f"builtin:{name}.flac")
        return result.status, result.text

    with ThreadPoolExecutor(len(SAID)) as threads:
        assert list(threads.map(heard, SAID)) == [("ok", said) for said, _ in SAID.values()]


def test_a_grammar_chooses_its_model_and_gives_values():
    decoder = Decoder("builtin:licht")
    assert decoder.engine.model.name == "de-neural"
    assert decoder.decode("builtin:de-heizung.flac").values == {"grad": 21}
    assert decoder.decode_text("stell die Heizung auf 19°").values == {"grad": 19}


@pytest.mark.parametrize("other", ["de-zug", "es-luz", "order"])
def test_other_speech_is_not_accepted(other):
    assert not Decoder("builtin:licht").decode(f"builtin:{other}.flac")


def test_a_sentence_with_another_word_is_not_accepted():
    decoder = Decoder(["schalte das Licht in der Garage ein"], model="de-neural")
    assert not decoder.decode("builtin:de-licht.flac")


def test_a_stream_spots_a_phrase_inside_other_speech():
    stream = Decoder(["Licht in der Küche"], model="de-neural", spot=True).stream(16_000)
    talk = np.concatenate([samples(name) for name in ("de-zug", "de-licht", "de-heizung")])
    results = [each for chunk in np.array_split(talk, 40) for each in stream.feed(chunk)]
    assert [each.text for each in [*results, *stream.finish()] if each] == ["Licht in der Küche"]


def test_a_word_list_can_change():
    grammar = Grammar.from_text('start: "schalte das Licht in der" RAUM "ein"\n%declare RAUM')
    decoder = Decoder(grammar, model="de-neural", words={"RAUM": ["Garage"]})
    decoder.set_words("RAUM", ["Garage", "Küche", "Dusche"])
    assert decoder.decode("builtin:de-licht.flac").slots == {"RAUM": "Küche"}


def test_eval_reads_the_numerals_of_labels_in_the_language(tmp_path):
    audio = str(ROOT / "examples/audio/de-heizung.flac")
    line = {"audio_filepath": audio, "text": "Stell die Heizung auf 21 Grad."}
    (manifest := tmp_path / "manifest.jsonl").write_text(json.dumps(line))
    assert "1 of 1" in run("eval", "builtin:licht", manifest).stdout


@pytest.mark.parametrize(
    ("name", "known_as", "language"),
    [("pt-BR-neural", "pt-br-neural", "pt-BR"), ("en-gb-neural", "en-neural", "en")],
)
def test_a_name_may_have_a_region(name, known_as, language):
    model = load_model(name)
    assert (model.name, model.language) == (known_as, language)
    assert load_model(model.name) is model


@pytest.mark.parametrize(
    ("name", "message"),
    [("zz-neural", "cannot read the language zz"), ("de-nueral", "Did you mean de-neural")],
)
def test_a_wrong_name_is_refused(name, message):
    with pytest.raises(ModelError, match=message):
        load_model(name)


@pytest.mark.usefixtures("tiny_whisper")
def test_a_folder_that_looks_like_such_a_name_still_opens(tmp_path, monkeypatch):
    shutil.copytree(packaged_folder("en-neural-tiny"), tmp_path / "my-neural")
    monkeypatch.chdir(tmp_path)
    assert Decoder("builtin:coffee", model="my-neural").decode("builtin:order.flac")


def test_every_language_shares_the_encoder_of_en_neural():
    names = ("en-neural", "de-neural", "uk-neural")
    assert len({load_model(name)._head._encoder for name in names}) == 1


def test_the_head_is_small_and_its_files_belong_to_it():
    assert sum(path.stat().st_size for path in MULTILINGUAL_HEAD.iterdir()) < 3_000_000
    digest = hashlib.sha256((MULTILINGUAL_HEAD / "head.onnx").read_bytes()).hexdigest()
    for name in ("calibration.json", "languages.json"):
        assert json.loads((MULTILINGUAL_HEAD / name).read_text())["digest"] == digest


def test_the_list_has_every_language_and_claims_only_what_was_measured():
    lines = map(json.loads, run("languages", "--json").stdout.splitlines())
    listed = {each["language"]: each for each in lines}
    assert set(listed) == set(language_names()) - {"en"}
    assert listed["de"]["minutes"] > 0 == listed["uk"]["minutes"]
    assert listed["uk"]["figures"]
    assert "not measured" in run("languages", "sw").stdout
    assert "no model for zz" in run("languages", "zz").output


def test_near_words_are_found_without_a_dictionary():
    words = LanguageWords("es-neural", ["casa", "Perro", "luna", "mesa", "camino", "sol"])
    near = {words.near("mesa", np.random.default_rng(seed)) for seed in range(10)} - {None}
    assert near - set(words.all)
    for each in near:
        assert words.differ("mesa", each)
        assert abs(len(words.pronounce(each)[0]) - 4) <= 2
