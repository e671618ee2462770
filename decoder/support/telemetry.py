"""Keeping the libraries that we use from reporting on the user."""

import os

# Each library reads its variable once, as it is imported. No later call stops ONNX Runtime.
_VARIABLES = ("ORT_DISABLE_TELEMETRY", "HF_HUB_DISABLE_TELEMETRY")


def turn_off_telemetry() -> None:
    """A user's own choice stands. Child processes inherit the result."""
    for variable in _VARIABLES:
        if not os.environ.get(variable):
            os.environ[variable] = "1"
