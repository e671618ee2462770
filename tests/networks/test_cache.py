"""What is downloaded and what is kept, with a toy Whisper on a stand-in for Hugging Face."""

import http.server
import json
import re
import shutil
import threading

import numpy as np
import pytest
import safetensors.numpy
from conftest import TINY_WHISPER
from huggingface_hub import constants

from decoder import ModelError
from decoder.networks.whisper.loading import _encoder

COMMIT = "169d4a4341b33bc18d8881c4b69c2e104e1cc0af"
WIDTH = 64
CONFIG = {
    "model_type": "whisper",
    "d_model": WIDTH,
    "encoder_attention_heads": 2,
    "encoder_layers": 1,
    "num_mel_bins": 80,
}


def toy_weights():
    """The encoder lies between two large tensors."""
    shapes = {"conv1.weight": (WIDTH, 80, 3), "conv2.weight": (WIDTH, WIDTH, 3)}
    shapes |= {"conv1.bias": WIDTH, "conv2.bias": WIDTH, "embed_positions.weight": (1500, WIDTH)}
    matrices = ["fc1", "fc2", *(f"self_attn.{each}_proj" for each in ("q", "k", "v", "out"))]
    for name in (*matrices, "self_attn_layer_norm", "final_layer_norm"):
        shapes[f"layers.0.{name}.weight"] = (WIDTH, WIDTH) if name in matrices else WIDTH
        shapes[f"layers.0.{name}.bias"] = WIDTH
    shapes = {f"model.encoder.{name}": shape for name, shape in shapes.items()}
    shapes |= {"model.decoder.embed_tokens.weight": 300_000, "proj_out.weight": 300_000}
    rng = np.random.default_rng(0)
    return {name: rng.standard_normal(shape, np.float32) for name, shape in shapes.items()}


WEIGHTS = toy_weights()
ENCODER_BYTES = sum(each.nbytes for name, each in WEIGHTS.items() if "encoder" in name)
FILES = {
    "config.json": json.dumps(CONFIG).encode(),
    "model.safetensors": safetensors.numpy.save(WEIGHTS, metadata={"format": "pt"}),
}


class Hub(http.server.BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.answer()

    def do_GET(self):
        content = self.answer()[: self.server.breaks_after]
        self.server.sent += len(content)
        self.wfile.write(content)

    def answer(self):
        hub = self.server
        *_, revision, file = self.path.split("/")
        hub.asked_for.add(revision)
        status, content, headers = 200, FILES.get(file, b""), {}
        if revision not in hub.revisions or not content:
            status, content = hub.refusal, b""
        elif self.command == "GET" and not self.path.startswith("/store"):
            status, content, headers = 302, b"", {"Location": f"/store{self.path}"}
        elif asked := re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", "")):
            status, content, headers = hub.ranges(content, int(asked[1]), int(asked[2]))
        self.send_response(status)
        headers |= {"X-Repo-Commit": COMMIT, "ETag": '"1"', "Content-Length": len(content)}
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        return content

    def log_message(self, *_):
        pass


def honoured(content, first, last):
    return 206, content[first : last + 1], {"Content-Range": f"bytes {first}-{last}/{len(content)}"}


@pytest.fixture
def hub(monkeypatch, tmp_path):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.revisions, server.refusal, server.ranges = {COMMIT, "main"}, 403, honoured
        server.asked_for, server.sent, server.breaks_after = set(), 0, None
        server.handle_error = lambda *_: None  # the client hangs up on what it did not ask for
        endpoint = f"http://127.0.0.1:{server.server_port}"
        template = endpoint + constants.HUGGINGFACE_CO_URL_TEMPLATE.removeprefix(constants.ENDPOINT)
        monkeypatch.setattr(constants, "ENDPOINT", endpoint)
        monkeypatch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", template)
        monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path / "hub"))
        monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
        monkeypatch.setattr(constants, "HF_HUB_DISABLE_TELEMETRY", True)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setenv("DECODER_CACHE_DIR", str(tmp_path / "cache"))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def load(name=TINY_WHISPER):
    """As a new process would."""
    return _encoder.__wrapped__(name)


def write_model(folder):
    folder.mkdir(parents=True)
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    return str(folder)


def content_of(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture
def expected(hub, tmp_path):
    """What the whole checkpoint is converted to."""
    return content_of(load(write_model(tmp_path / "whole")).folder)


def test_only_the_encoders_bytes_of_the_pinned_commit_are_fetched(hub, expected):
    assert content_of(load().folder) == expected
    assert hub.asked_for == {COMMIT}
    assert ENCODER_BYTES < hub.sent < ENCODER_BYTES + 5_000


def test_a_broken_connection_is_taken_up_where_it_broke(hub, expected):
    hub.breaks_after = 200_000
    assert content_of(load().folder) == expected
    assert hub.sent < 2 * ENCODER_BYTES


@pytest.mark.parametrize(
    "ranges",
    [
        lambda content, first, last: (200, content, {}),
        lambda content, first, last: (416, b"", {}),
        lambda content, first, last: honoured(content, 0, last - first),
        lambda content, first, last: honoured(content, first, last) if last < 9 else (503, b"", {}),
    ],
    ids=["ignored", "refused", "misplaced", "failing"],
)
def test_without_ranges_the_whole_file_is_fetched(hub, expected, ranges):
    hub.ranges = ranges
    assert content_of(load().folder) == expected


@pytest.mark.parametrize("refusal", [403, 404])
def test_a_mirror_that_has_only_the_main_branch_serves(hub, expected, refusal):
    hub.revisions, hub.refusal = {"main"}, refusal
    assert content_of(load().folder) == expected


@pytest.mark.parametrize("commit", [COMMIT, "a" * 40])
def test_the_hubs_own_cache_serves_offline(hub, expected, tmp_path, monkeypatch, commit):
    model = tmp_path / "hub" / "models--openai--whisper-tiny"
    write_model(model / "snapshots" / commit)
    (model / "refs").mkdir()
    (model / "refs" / "main").write_text(commit)
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    assert content_of(load().folder) == expected
    assert not hub.asked_for


def test_the_folder_that_earlier_releases_made_needs_no_connection(hub, tmp_path):
    kept = tmp_path / "cache" / "whisper-encoder-2-ae9903d7424466bc"
    shutil.copytree(load(write_model(tmp_path / "whole")).folder, kept)
    assert load().folder == kept
    assert not hub.asked_for


@pytest.mark.parametrize(
    ("failing", "cause"),
    [
        ("onnxruntime.InferenceSession", RuntimeError("No kernel for Gelu")),
        ("onnxruntime.InferenceSession", MemoryError()),
        ("zlib.crc32", OSError(5, "Input/output error")),
    ],
)
def test_a_failure_to_load_is_reported_and_deletes_nothing(hub, monkeypatch, failing, cause):
    folder = load().folder
    before = content_of(folder)
    hub.asked_for.clear()

    def fail(*_):
        raise cause

    monkeypatch.setattr(failing, fail)
    with pytest.raises(ModelError, match=re.escape(str(cause) or "MemoryError")):
        load()
    assert (content_of(folder), hub.asked_for) == (before, set())


@pytest.mark.parametrize("file", ["encoder.onnx", "facts.json"])
@pytest.mark.parametrize("is_lost", [False, True])
def test_a_damaged_copy_stays_until_a_whole_one_replaces_it(hub, file, is_lost):
    folder = load().folder
    whole = content_of(folder)
    (folder / file).write_bytes(whole[file][:-1] + b"?")
    if is_lost:
        (folder / file).unlink()
    damaged = content_of(folder)

    hub.revisions = set()
    with pytest.raises(ModelError, match="fails its checksum, and no new one can be fetched"):
        load()
    assert content_of(folder) == damaged

    hub.revisions = {COMMIT}
    assert content_of(load().folder) == whole
    assert list(folder.parent.iterdir()) == [folder]
