"""The `decoder` command: argument handling and printing, one module a subcommand.

Nothing here imports NumPy or numba before a subcommand runs, so `--help` answers at once.
"""

import click

from decoder.cli.adapt import adapt
from decoder.cli.cells import cells
from decoder.cli.check import check
from decoder.cli.decode import decode
from decoder.cli.demo import demo
from decoder.cli.enroll import enroll
from decoder.cli.evaluate import evaluate
from decoder.cli.exits import ReportingGroup
from decoder.cli.explain import explain
from decoder.cli.languages import languages
from decoder.cli.listen import listen
from decoder.cli.parse import parse
from decoder.cli.sample import sample
from decoder.cli.serve import serve
from decoder.cli.studio import studio
from decoder.cli.terminal import set_up_terminal
from decoder.support.garbage import collect_seldom


@click.group(cls=ReportingGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cell-decoder")
def main() -> None:
    """Turn speech into a sentence of your grammar, with its parse tree and its slots.

    A GRAMMAR is a file, or the name of a shipped one, such as builtin:coffee.

    \b
    Examples:
      decoder demo
      decoder decode builtin:coffee builtin:order.flac
    """
    set_up_terminal()
    collect_seldom()


main.add_command(adapt)
main.add_command(cells)
main.add_command(check)
main.add_command(decode)
main.add_command(demo)
main.add_command(enroll)
main.add_command(evaluate)
main.add_command(explain)
main.add_command(languages)
main.add_command(listen)
main.add_command(parse)
main.add_command(sample)
main.add_command(serve)
main.add_command(studio)
