"""The server of `decoder studio`, asked as its page asks."""

import base64
import csv
import http.client
import io
import json
import re
import shlex
import shutil
from types import SimpleNamespace
from urllib.parse import quote, urlsplit

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner
from conftest import ROOT

pytest.importorskip("aiohttp")

from decoder import Decoder, Grammar, GrammarError, limits, read_manifest, study_cells
from decoder.acoustics.packaged import PACKAGED_MODELS
from decoder.cli import main
from decoder.studio import examples
from decoder.studio.draft import Draft, Reading
from decoder.studio.routes import PAGE
from tests.support.studio_process import SLOW_GRAMMAR, running_studio

AUDIO = ROOT / "examples/audio"
FILE = "grammars/my order.lark"
TEXT = (ROOT / "grammars/coffee.lark").read_text() + "\n%declare NAME\n"
ESPRESSO = "make me a double shot espresso"
ORDER = "can i get a large dark roast latte with soy milk"


@pytest.fixture(scope="module")
def studio(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studio")
    (folder / "grammars").mkdir()
    (folder / FILE).write_text(TEXT)
    (folder / "names.txt").write_text("ada\n")
    with running_studio(folder, FILE, "--words", "NAME=names.txt", "--save", "kept") as running:
        yield running


def send(studio, method, path, body=None, **headers):
    address = urlsplit(studio.address)
    connection = http.client.HTTPConnection(address.netloc, timeout=180)
    body = json.dumps(body) if isinstance(body, dict) else body
    target = path if path.startswith("/") else address.path + path
    connection.request(method, target, body, headers)
    return connection


def ask(studio, *request, **headers):
    connection = send(studio, *request, **headers)
    response = connection.getresponse()
    content = response.read()
    connection.close()
    is_json = response.headers.get_content_type() == "application/json"
    return response.status, json.loads(content) if is_json else content


def events(studio, job, /, **fields):
    status, lines = ask(studio, "POST", f"jobs/{job}", {"grammar": FILE, "text": TEXT, **fields})
    assert status == 200
    return [json.loads(line) for line in lines.splitlines()]


def result(studio, job, /, **fields):
    last = events(studio, job, **fields)[-1]
    assert "error" not in last
    return last["result"]


def encoded(data):
    return base64.b64encode(data).decode()


def recording(name):
    return {"name": f"builtin:{name}.flac", "audio": encoded((AUDIO / f"{name}.flac").read_bytes())}


def test_only_its_own_page_with_the_token_is_answered(studio):
    own = urlsplit(studio.address)
    assert own.hostname == "127.0.0.1"
    assert ask(studio, "GET", "setup", Origin=f"http://{own.netloc}")[0] == 200
    assert ask(studio, "GET", "setup", Host=f"localhost:{own.port}")[0] == 200
    assert ask(studio, "GET", own.path.removesuffix("/"))[0] == 308
    for path in ("/", "/setup", "/page/main.js", f"{own.path[:-2]}/setup"):
        assert ask(studio, "GET", path)[0] == 403
    assert ask(studio, "GET", "setup", Host=f"rebound.example:{own.port}")[0] == 403
    for origin in ("http://other.example", "http://127.0.0.1:1", "null"):
        assert ask(studio, "PUT", "grammar", {"text": ""}, Origin=origin)[0] == 403


def test_the_page_is_whole_and_needs_nothing_from_elsewhere(studio):
    assert b"<title>Decoder studio" in ask(studio, "GET", "")[1]
    for file in filter(lambda path: path.is_file(), PAGE.rglob("*")):
        response = send(studio, "GET", f"page/{file.relative_to(PAGE).as_posix()}").getresponse()
        assert response.read() == file.read_bytes()
        assert "default-src 'self'" in response.headers["Content-Security-Policy"]
        assert set(re.findall(r"https?://[\w.]+", file.read_text("utf-8"))) <= {"http://www.w3.org"}


@pytest.mark.parametrize(
    "path",
    [
        "page/../routes.py",
        "page/%2e%2e/routes.py",
        "example?name=../order",
        "kept/audio?name=../names.txt",
        "grammar?name=names.txt",
    ],
)
def test_no_other_file_can_be_fetched(studio, path):
    assert ask(studio, "GET", path)[0] in (400, 403, 404)


def test_the_models_are_those_of_the_package_and_no_path_is_taken_for_one(studio):
    models = ask(studio, "GET", "setup")[1]["models"]
    assert [each["name"] for each in models[: len(PACKAGED_MODELS)]] == list(PACKAGED_MODELS)
    assert {"name": "fr-fr", "language": "fr"} in models
    assert {"name": "uk-neural", "language": "uk"} in models
    assert "must be one of" in events(studio, "check", model=str(studio.folder))[-1]["error"]


def test_saving_never_overwrites_a_change_on_disk(studio):
    opened = ask(studio, "GET", f"grammar?name={quote(FILE)}")[1]
    assert opened["text"] == TEXT
    status, saved = ask(studio, "PUT", "grammar", {**opened, "text": f"{TEXT}// mine"})
    assert (status, (studio.folder / FILE).read_text()) == (200, f"{TEXT}// mine")
    (studio.folder / FILE).write_text(TEXT)
    status, refusal = ask(studio, "PUT", "grammar", saved)
    assert (status, (studio.folder / FILE).read_text()) == (409, TEXT)
    assert "changed by another program" in refusal["error"]


def test_an_error_has_its_line_and_samples_are_sentences(studio):
    error = result(studio, "parse", text='start: drink\n\ndrink: "tea" | milk')["error"]
    assert (error["line"], error["column"]) == (3, 16)
    assert error["message"].startswith("milk is used but not defined")
    parsed = result(studio, "parse", text='%declare NAME\nstart: ("call" | "text") NAME')
    assert (parsed["error"], sorted(parsed["samples"])) == (None, ["call ada", "text ada"])


def test_a_draft_imports_from_its_own_folder_and_from_nowhere_else(tmp_path):
    own, outside = tmp_path / "project/own.abnf", tmp_path / "outside.abnf"
    own.parent.mkdir()
    for path in (outside, own.with_name(".hidden.abnf"), own.with_name("inside.abnf")):
        path.write_text("#ABNF 1.0;\nlanguage en;\nroot $b;\npublic $b = secret;")
    own.with_name("link.abnf").symlink_to(outside)

    def words(uri):
        draft = Draft(name=str(own), text=f"#ABNF 1.0;\nlanguage en;\nroot $a;\n$a = $<{uri}>;")
        return Reading(draft, SimpleNamespace(own_file=own, start=None, sentences=())).grammar.words

    assert words("inside.abnf") == ("secret",)
    for uri in ("../outside.abnf", outside, outside.as_uri(), "link.abnf", ".hidden.abnf"):
        with pytest.raises(GrammarError, match="can import only"):
            words(uri)


def test_a_change_to_an_imported_file_is_noticed(studio):
    text = "%declare NAME\n%import .part.word\n%import decoder.numbers.number\nstart: word number"
    for word in ("take", "leave"):
        (studio.folder / "grammars/part.lark").write_text(f'word: "{word}"')
        typed = result(studio, "decode_text", text=text, said=f"{word} 12")
        assert (typed["status"], typed["all_slots"][-1]["value"]) == ("ok", 12)
    assert '"take"' in result(studio, "decode_text", text=text, said="take 12")["reason"]
    (studio.folder / "grammars/part.lark").unlink()
    (studio.folder / "grammars/part.lark").symlink_to(studio.folder / "names.txt")
    assert "can import only" in result(studio, "parse", text=text)["error"]["message"]


def test_checking_finds_guesses_and_close_words(studio):
    report = result(studio, "check", text='%declare NAME\nstart: "fifteen" | "fifty" | "zorblat"')
    assert [word for word, _ in report["guesses"]] == ["zorblat"]
    assert ["fifteen", "fifty"] in map(sorted, report["close"])
    assert (report["model"], report["words"]) == ("en-us", 4)  # with the one of --words


def test_a_slow_grammar_holds_up_nothing_else_and_hanging_up_cancels_it(studio):
    slow = send(studio, "POST", "jobs/parse", {"grammar": FILE, "text": SLOW_GRAMMAR})
    slow.getresponse()
    assert result(studio, "decode_text", said="get me a latte")["status"] == "ok"
    slow.close()
    quick = send(studio, "POST", "jobs/parse", {"grammar": FILE, "text": TEXT})
    quick.sock.settimeout(30)  # the slow one would take minutes
    assert json.loads(quick.getresponse().read())["result"]["error"] is None


def test_a_recording_gets_the_decoders_result_at_the_threshold_of_the_page(studio):
    expected = Decoder("builtin:coffee").decode(AUDIO / "order.flac").to_dict()
    heard = result(studio, "decode", **recording("order"))
    assert (heard["status"], heard["text"], heard["tree"]) == ("ok", ORDER, expected["tree"])
    assert heard["confidence"] == pytest.approx(expected["confidence"], abs=0.01)
    assert soundfile.info(io.BytesIO(base64.b64decode(heard["wav"]))).duration > 3.6
    assert result(studio, "decode", **recording("order"), threshold=1)["status"] == "rejected"


def test_listening_gives_the_words_so_far_and_says_when_they_end(studio):
    samples = np.pad(soundfile.read(AUDIO / "order.flac", dtype="float32")[0], (0, 40_000))
    result(studio, "listen", microphone="one", rate=16_000)
    replies = [
        result(studio, "hear", microphone="one", samples=encoded(block.tobytes()))
        for block in np.array_split(samples, 12)
    ]
    assert any(reply["partial"].startswith("can i get") for reply in replies)
    assert [3 < reply["seconds"] < 6 for reply in replies if reply["seconds"]] == [True]
    assert "interrupted" in events(studio, "hear", microphone="other", samples="")[-1]["error"]


def test_an_explanation_has_its_cause_and_picture(studio):
    found = result(studio, "explain", **recording("order-espresso"), said="make me a latte")
    assert found["cause"] == "outscored"
    assert base64.b64decode(found["picture"]).startswith(b"\x89PNG")


def test_bad_requests_get_a_reason(studio):
    long = io.BytesIO()
    soundfile.write(long, np.zeros(8000 * (limits.MAX_UPLOAD_SECONDS + 1)), 8000, format="FLAC")
    for job, fields, reason in [
        ("decode", {"name": "notes.txt", "audio": encoded(b"hello")}, "Convert it to WAV"),
        ("decode", {"name": "long.flac", "audio": encoded(long.getvalue())}, "up to 120 s"),
        ("decode", {"name": "a", "audio": "???"}, "base64"),
        ("decode", {"name": "a", "audio": "A" * 34_000_000}, "limit of 25 MB"),
        ("decode_text", {"said": 5}, "must be a text"),
        ("decode_text", {"said": "a", "threshold": 7}, "from 0 to 1"),
        ("parse", {"grammar": "names.txt"}, "must be one of"),
        ("count_cells", {"beams": "60,x"}, "not a list of positive numbers"),
    ]:
        assert reason in events(studio, job, **fields)[-1]["error"]
    assert ask(studio, "POST", "jobs/parse", b"[")[0] == 400
    assert ask(studio, "POST", "jobs/_work", {})[0] == 404


def test_kept_recordings_are_measured_and_make_a_profile_that_the_commands_can_use(
    studio, monkeypatch
):
    assert ask(studio, "GET", "kept") == (200, [])
    assert not (studio.folder / "kept").exists()
    labels = {"order": ORDER, "order-espresso": ESPRESSO, "unfinished": ""}
    kept = [result(studio, "keep", **recording(name), said=said) for name, said in labels.items()]
    entries = read_manifest(studio.folder / "kept/manifest.jsonl")
    assert [entry.text for entry in entries] == list(labels.values())
    assert (
        ask(studio, "GET", f"kept/audio?name={entries[0].name}")[1] == entries[0].audio.read_bytes()
    )
    assert [(row["isRight"], row["isOtherSpeech"]) for row in kept] == [(1, 0), (1, 0), (0, 1)]
    assert result(studio, "measure") == kept
    changed = result(studio, "measure", text=TEXT.replace('"espresso"', '"tea"'))
    assert [row["isRight"] for row in changed] == [True, False, False]

    *progress, last = events(studio, "adapt")
    assert (last["result"]["recordings"], last["result"]["warnings"]) == (2, [])
    assert "Testing" in [event["progress"]["step"] for event in progress]
    choices = {"useProfile": True, "threshold": 0.4, **recording("order")}
    recipe, heard = result(studio, "recipe", **choices), result(studio, "decode", **choices)
    assert heard["confidence"] != pytest.approx(kept[0]["confidence"], abs=1e-6)
    monkeypatch.chdir(studio.folder)
    arguments = shlex.split(dict(recipe["commands"])["Decode a recording"])[1:]
    printed = json.loads(CliRunner().invoke(main, [*arguments, "--json"]).stdout)
    assert arguments[-2:] == ["--threshold", "0.4"]
    exec(recipe["python"], program := {})
    assert program["result"].confidence == printed["confidence"]
    assert heard["confidence"] == pytest.approx(printed["confidence"], abs=0.01)


def test_cells_are_those_of_the_study_and_of_the_command_that_is_shown(studio, monkeypatch):
    study = result(studio, "count_cells", **recording("order-espresso"), beams="60", merge=False)
    (row,) = csv.DictReader(study["csv"].splitlines())
    (expected,) = study_cells("builtin:coffee", [AUDIO / "order-espresso.flac"], [60], merge=False)
    assert float(row["ratio"]) == expected.ratio
    assert len(study["active"]["shared"]) == len(study["active"]["seconds"]) > 100
    monkeypatch.chdir(studio.folder)
    again = CliRunner().invoke(main, [*shlex.split(study["command"])[1:], "--csv"]).stdout
    (repeated,) = csv.DictReader(again.splitlines())
    assert (repeated["ratio"], repeated["grammar_digest"]) == (row["ratio"], row["grammar_digest"])


@pytest.mark.parametrize("name", examples.example_names())
def test_each_shipped_grammar_can_be_edited_and_has_its_recordings(name):
    assert Grammar.from_text(examples.text_of(name)).words == Grammar.from_file(name).words
    assert all(examples.recording_named(each) for each in examples.example_of(name).recordings)


def test_what_the_page_could_not_show_is_refused_at_the_start(studio, tmp_path):
    def refusal(*arguments):
        return CliRunner().invoke(main, ["studio", "--no-browser", *map(str, arguments)]).stderr

    assert "Did you mean coffee?" in refusal("builtin:cofee")
    assert "g.lark: this is" in refusal(shutil.copy(AUDIO / "yes.flac", tmp_path / "g.lark"))
    assert "Choose another --port" in refusal("--port", urlsplit(studio.address).port)
