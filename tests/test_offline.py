"""Decoding reports to nobody, and writes only to its own caches."""

import os
import subprocess
import sys

from decoder.support.cache import cache_folder

VARIABLES = ("ORT_DISABLE_TELEMETRY", "HF_HUB_DISABLE_TELEMETRY")

DECODING = """
import sys

def refuse_sockets(event, _):
    assert event not in ("socket.connect", "socket.getaddrinfo", "socket.sendto"), event

sys.addaudithook(refuse_sockets)
from decoder import Decoder
assert Decoder("builtin:yes_no").decode("builtin:yes.flac")
assert "onnxruntime" in sys.modules
from huggingface_hub import constants
assert constants.HF_HUB_DISABLE_TELEMETRY
"""


def run(program, **variables):
    """This process has imported the package, so it has the variables that a user's would lack."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if name not in VARIABLES and not name.startswith("XDG_")
    }
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, env=environment | variables, text=True)


def test_decoding_leaves_an_empty_home_empty(tmp_path):
    run(DECODING, HOME=str(tmp_path), DECODER_CACHE_DIR=str(cache_folder()))
    assert list(tmp_path.rglob("*")) == []


def test_importing_the_package_is_enough_and_a_users_own_choice_stands():
    program = f"import os, decoder; print(*map(os.environ.get, {VARIABLES}))"
    assert run(program, HF_HUB_DISABLE_TELEMETRY="0").split() == ["1", "0"]
