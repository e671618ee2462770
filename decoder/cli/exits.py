"""How a command ends: each kind of failure becomes a message and an exit status."""

import os
import sys
from typing import Any

import click

from decoder.cli.terminal import print_error
from decoder.errors import DecoderError, OptionError
from decoder.support.printable import escape

UNUSABLE_INPUT = 1
WRONG_ARGUMENTS = 2
# As shells report a process that was ended by a signal: 128 plus the signal's number.
INTERRUPTED = 130
PIPE_CLOSED = 141

_TRACEBACK_VARIABLE = "DECODER_TRACEBACK"


class ReportingGroup(click.Group):
    """A group of commands that never shows its user a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except click.UsageError as error:
            # It may quote a file name, and by itself click writes UTF-8 to an ASCII terminal.
            click.UsageError(escape(error.format_message()), error.ctx).show(sys.stderr)
            ctx.exit(WRONG_ARGUMENTS)
        except (click.ClickException, click.Abort, click.exceptions.Exit):
            raise
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            _discard_pending_output()
            ctx.exit(PIPE_CLOSED)
        except Exception as error:
            if os.environ.get(_TRACEBACK_VARIABLE):
                raise
            print_error(*_explain(error).split("\n"))
            _discard_pending_output()
            ctx.exit(WRONG_ARGUMENTS if isinstance(error, OptionError) else UNUSABLE_INPUT)


def _explain(error: Exception) -> str:
    if isinstance(error, DecoderError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Try a shorter recording or a narrower --beam."
    return (
        f"{type(error).__name__}: {error}\n"
        f"This is a bug in the decoder. Set {_TRACEBACK_VARIABLE}=1 to see where it happened."
    )


def _discard_pending_output() -> None:
    """Keep Python from failing a second time when it flushes standard output at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
