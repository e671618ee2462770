"""A home gives the grammar the names and sentences that Assist knows."""

import json

import pytest
from click.testing import CliRunner

pytest.importorskip("websockets")

from decoder import Decoder, Grammar
from decoder.cli import main
from decoder.server.home import word_lists
from decoder.server.home_assistant import connected
from tests.support.stand_in import TOKEN, StandIn

OWN = "intents: {Use: {data: [{sentences: ['use {name}']}]}}"
DEVICES = [
    {"id": "box", "name": "Relay Box", "name_by_user": None},
    {"id": "strip", "name": "PS-4", "name_by_user": "Power Strip"},
    {
        "id": "outlet",
        "name": "Outlet 2",
        "parent_device_id": "strip",
        "next_name_part": "parent_device",
    },
    {"id": "moved", "name": "Outlet 3", "parent_device_id": "strip", "next_name_part": "area"},
]


def fetched(monkeypatch, answers, names=None):
    monkeypatch.setenv("HASS_TOKEN", TOKEN)
    with (
        StandIn(names or {"light.a": "Friendly"}, [], answers) as hass,
        connected(hass.url) as link,
    ):
        return word_lists(link.home(), Grammar.from_text(OWN).declared)


@pytest.mark.parametrize(
    ("entry", "names"),
    [
        ({"device_id": "box", "next_name_part": "area"}, ["Lights"]),
        ({"device_id": "box", "next_name_part": "device"}, ["Relay Box Lights"]),
        ({"device_id": "box", "next_name_part": "device", "original_name": None}, ["Relay Box"]),
        ({"device_id": "outlet", "next_name_part": "device"}, ["Power Strip Outlet 2 Lights"]),
        ({"device_id": "moved", "next_name_part": "device", "name": "Fan"}, ["Outlet 3 Fan"]),
        ({"next_name_part": None, "aliases": ["Glow", None]}, ["Glow", "Lights"]),
        ({"next_name_part": None, "aliases": ["Glow"]}, ["Glow"]),
        ({"next_name_part": None, "aliases": []}, []),
        ({"aliases": ["Glow"]}, ["Friendly", "Glow"]),  # from an older Home Assistant
    ],
)
def test_an_entity_has_the_names_that_home_assistant_computes(monkeypatch, entry, names):
    entries = {"light.a": {"aliases": [None], "name": None, "original_name": "Lights", **entry}}
    answers = {
        "config/entity_registry/get_entries": entries,
        "config/device_registry/list": DEVICES,
    }
    assert fetched(monkeypatch, answers)["name"] == names


def test_triggers_and_the_answers_to_questions_are_sentences(monkeypatch, caplog):
    answers = [{"id": 1, "sentences": ["Jazz[ please]!", "{{ jinja }}"]}, {"sentences": "rock"}]
    question = {"action": "assist_satellite.ask_question", "data": {"answers": answers}}
    replies = {
        "conversation/sentences/list": {
            "trigger_sentences": ["(film|movie) time", "(oops", "play {it}"]
        },
        "script/config": {"config": {"sequence": [{"if": [], "then": [question]}]}},
    }
    found = fetched(monkeypatch, replies, {"script.hidden": "Ask"})["trigger"]
    assert found == ["film time", "jazz", "jazz please", "movie time", "play ...", "rock"]
    assert "'(oops' is left out" in caplog.text


def test_free_text_in_a_trigger_needs_rescoring():
    home, declared = {"triggers": ["play [{it}]"]}, Grammar.from_text(OWN).declared
    assert word_lists(home, declared, hears_free_text=False)["trigger"] == ["play"]


def test_a_trigger_is_heard():
    grammar = Grammar.from_text(OWN)
    words = word_lists({"triggers": ["call Ada [Lovelace]"]}, grammar.declared)
    result = Decoder(grammar, words=words).decode("builtin:call.flac")
    assert (result.status, result.intent, result.text) == ("ok", "trigger", "call ada lovelace")


def test_a_home_file_warns_of_what_it_cannot_use(tmp_path):
    home = {"entities": [{"friendly_name": "Lamp"}, {"name": "Fan"}], "Areas": [{"name": "Hall"}]}
    (tmp_path / "home.json").write_text(json.dumps(home))
    (tmp_path / "own.yaml").write_text(OWN)
    arguments = [str(tmp_path / "own.yaml"), "--home", str(tmp_path / "home.json"), "use fan"]
    ran = CliRunner().invoke(main, ["parse", *arguments])
    assert ran.exit_code == 0
    for warning in ('"Areas" is unknown', 'item 1 of "entities" has no "name"', "friendly_name"):
        assert warning in ran.stderr
    assert "item 2" not in ran.stderr


def test_a_short_word_of_a_name_may_be_said_as_letters():
    grammar = Grammar.from_text("start: NAME\n%declare NAME")
    result = Decoder(grammar, words={"NAME": ["Max", "Mix", "Ups"]}, reject=False).decode(
        "builtin:bar-spelling.flac"
    )
    (word,) = result.words
    assert (word.word, word.end - word.start > 0.6, result.gaps) == ("Max", True, ())
