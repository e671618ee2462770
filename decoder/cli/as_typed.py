"""A command's arguments as they were typed, before any file that they name was read."""

import click

_KEY = "decoder.arguments"


class RememberingCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[_KEY] = tuple(args)
        return super().parse_args(ctx, args)


def typed_arguments() -> tuple[str, ...]:
    """Those of the running command, which must be a `RememberingCommand`."""
    arguments: tuple[str, ...] = click.get_current_context().meta[_KEY]
    return arguments


def typed_options() -> dict[str, object]:
    """Each name has a text, or True for a flag, or a list for an option that may be repeated."""
    context = click.get_current_context()
    values, _, given = context.command.make_parser(context).parse_args(list(typed_arguments()))
    names = (str(each.name) for each in given if isinstance(each, click.Option))
    return {name: values[name] for name in names}
