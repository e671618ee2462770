import logging
import signal
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
TINY_WHISPER = "openai/whisper-tiny"

# A shell starts background jobs with Ctrl-C ignored, which the commands under test would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


def still_wrong(reason):
    """Marks a known wrong accept. The test fails once it is mended, so that the mark then goes."""
    return pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True)


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party recordings and models, which is not part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs the recordings and models that belong to others; see docs/benchmarks.md")
    return folder


@pytest.fixture(scope="session")
def tiny_whisper():
    """The files that a conversion needs, which do not include generation_config.json."""
    import huggingface_hub

    names = ("config.json", "tokenizer.json", "model.safetensors")
    try:
        return [Path(huggingface_hub.hf_hub_download(TINY_WHISPER, name)) for name in names]
    except OSError as error:
        pytest.skip(f"cannot download {TINY_WHISPER}: {error}")


@pytest.fixture(autouse=True)
def _undo_terminal_logging():
    """A command that runs inside a test leaves the package's logger set up for a terminal."""
    yield
    logger = logging.getLogger("decoder")
    logger.setLevel(logging.NOTSET)
    logger.handlers.clear()
    logger.filters.clear()  # of a batch that was left unfinished
