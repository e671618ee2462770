"""`decoder demo`: a first result, with nothing but the install."""

import click

import decoder
from decoder.cli.describe import describe_result
from decoder.cli.terminal import print_lines

_GRAMMAR = "builtin:coffee"
_RECORDING = "builtin:order.flac"
_CREDIT = (
    "The voice is synthetic: Piper's en_US-ljspeech-medium, trained on the public-domain",
    "LJ Speech data set, which was read by Linda Johnson and compiled by Keith Ito.",
)


@click.command()
def demo() -> None:
    """Decode a shipped recording of a coffee order.

    \b
    Example:
      decoder demo
    """
    print_lines(f"$ decoder decode {_GRAMMAR} {_RECORDING}")
    result = decoder.Decoder(_GRAMMAR).decode(_RECORDING)
    print_lines(*describe_result(result, f"{_RECORDING}: "), "", *_CREDIT, "")
    print_lines("Next, see what else this grammar can hear:", f"  decoder sample {_GRAMMAR}")
