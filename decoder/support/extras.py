"""Optional dependencies, imported only when a feature needs them."""

import importlib
from types import ModuleType

from decoder.errors import DecoderError


def import_extra(module: str, extra: str) -> ModuleType:
    """Import `module`, or say how to install the extra that provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as cause:
        raise DecoderError(
            f'This needs the "{extra}" extra ({cause}). Install it from a copy of the project:\n'
            f"  {install_command(extra)}"
        ) from cause


def install_command(extra: str) -> str:
    # The project is not on PyPI, so its bare name would install nothing, or something else.
    return f'pip install "path/to/cell-decoder[{extra}]"'
