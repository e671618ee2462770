"""The first use of a neural model, against a stand-in for Hugging Face on loopback."""

import http.server
import json
import os
import subprocess
import sys
import threading
import time

import pytest
import safetensors.numpy
from conftest import TINY_WHISPER

from decoder import ModelError
from decoder.networks.hub import Repository
from decoder.networks.whisper.checkpoint import Checkpoint

DECODE = [sys.executable, "-m", "decoder", "decode", "builtin:yes_no", "builtin:yes.flac"]


class Hub(http.server.BaseHTTPRequestHandler):
    def do_HEAD(self):
        content = self.server.files.get(self.path.rpartition("/")[2])
        self.send_response(403 if content is None else 200)
        self.send_header("X-Repo-Commit", "0" * 40)
        self.send_header("ETag", f'"{len(content or "")}"')
        self.send_header("Content-Length", str(len(content or "")))
        self.end_headers()
        return content or b""

    def do_GET(self):
        content = self.do_HEAD()
        if self.server.stalls and self.path.endswith("safetensors"):
            self.wfile.write(content[: len(content) // 2])
            self.server.has_stalled.set()
            time.sleep(20)
        else:
            self.wfile.write(content)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def encoder_weights(tiny_whisper):
    weights = safetensors.numpy.load_file(tiny_whisper[-1]).items()
    return {name: each for name, each in weights if name.startswith("model.encoder")}


@pytest.fixture
def hub(tiny_whisper, encoder_weights):
    files = {"config.json": tiny_whisper[0].read_bytes()}
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.files = files | {"model.safetensors": safetensors.numpy.save(encoder_weights)}
        server.stalls, server.has_stalled = False, threading.Event()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def start(hub, tmp_path):
    """A process on a machine that has never seen the model."""
    environment = os.environ | {
        "HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}",
        "HF_HOME": str(tmp_path / "hub"),
        "DECODER_CACHE_DIR": str(tmp_path / "cache"),
        "NO_PROXY": "127.0.0.1",
    }
    command = [*DECODE, "--model", "en-neural-tiny", "--no-reject"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return lambda: subprocess.Popen(command, env=environment, text=True, **pipes)


def large_files(folder):
    """Without the index of the dictionary."""
    large = (path for path in folder.rglob("*") if path.stat().st_size > 1_000_000)
    return [path.name for path in large if path.suffix != ".npz"]


def folders_in(cache):
    return [path for path in cache.iterdir() if path.is_dir()]


def test_a_killed_download_is_cleared_away_and_the_model_then_works_offline(hub, start, tmp_path):
    hub.stalls = True
    with start() as killed:
        assert hub.has_stalled.wait(60)
        killed.kill()
    assert list((tmp_path / "cache").iterdir())

    hub.stalls = False
    printed, notices = start().communicate()
    assert ": yes" in printed
    assert f"Fetching and converting {TINY_WHISPER}" in notices
    assert large_files(tmp_path) == ["encoder.onnx"]
    assert len(folders_in(tmp_path / "cache")) == 1

    hub.files.clear()
    assert start().communicate() == (printed, "")


def test_a_failed_download_gives_one_error_and_no_other_model(hub, start, tmp_path):
    del hub.files["model.safetensors"]
    process = start()
    printed, errors = process.communicate()
    assert (process.returncode, printed) == (1, "")
    assert errors.count("Error:") == 1
    assert "en-neural-tiny" in errors
    assert "Traceback" not in errors
    assert list((tmp_path / "cache").iterdir()) == []


def test_a_head_refuses_an_encoder_with_other_weights(hub, start, encoder_weights):
    name = "model.encoder.layers.2.fc1.bias"
    changed = encoder_weights | {name: encoder_weights[name] + 0.001}
    hub.files["model.safetensors"] = safetensors.numpy.save(changed)
    printed, errors = start().communicate()
    assert printed == ""
    assert "not those that this model was trained on" in errors


def test_a_pinned_revision_in_shards_loads_from_the_hubs_cache_offline(
    monkeypatch, tmp_path, tiny_whisper, encoder_weights
):
    commit = "a" * 40
    snapshot = tmp_path / "hub/models--someone--whisper/snapshots" / commit
    snapshot.mkdir(parents=True)
    (snapshot / "config.json").write_bytes(tiny_whisper[0].read_bytes())
    shards = {name: f"part-{len(name) % 2}.safetensors" for name in encoder_weights}
    (snapshot / "model.safetensors.index.json").write_text(json.dumps({"weight_map": shards}))
    for file in set(shards.values()):
        part = {name: each for name, each in encoder_weights.items() if shards[name] == file}
        safetensors.numpy.save_file(part, snapshot / file)
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(tmp_path / "hub"))
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)

    checkpoint = Checkpoint(Repository(f"someone/whisper@{commit}", tmp_path / "downloads"))
    assert all((checkpoint.weights(name) == each).all() for name, each in encoder_weights.items())
    with pytest.raises(ModelError, match="someone/whisper@b"):
        Checkpoint(Repository(f"someone/whisper@{'b' * 40}", tmp_path / "downloads"))
