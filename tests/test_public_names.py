"""The public interface: additions are deliberate, and nothing that was released goes away."""

import ast
import re

import pytest
from conftest import ROOT
from public_surface import surface

FOLDER = ROOT / "tests" / "fixtures" / "surface"


def split(line):
    """The name, the parameters if it has any, and whether it is async."""
    parts = re.fullmatch(r"([\w.]+)(\(.*\))( async)?", line)
    if parts is None:
        return line, None, False
    return parts[1], ast.parse(f"def f{parts[2]}: ...").body[0].args, bool(parts[3])


def names(parameters):
    return [each.arg for each in parameters]


def required(parameters):
    positional = names(parameters.args)[: len(parameters.args) - len(parameters.defaults)]
    keywords = zip(names(parameters.kwonlyargs), parameters.kw_defaults, strict=True)
    return {*positional, *(name for name, default in keywords if default is None)}


def takes_every_call(new, old):
    return (
        names(new.args)[: len(old.args)] == names(old.args)
        and set(names(old.kwonlyargs)) <= set(names(new.args + new.kwonlyargs))
        and required(new) <= required(old)
        and (old.vararg is None or (new.vararg is not None and len(new.args) == len(old.args)))
        and (old.kwarg is None or new.kwarg is not None)
    )


def broken(released, today):
    present = {name: rest for name, *rest in map(split, today)}

    def is_kept(name, old, was_async):
        if name not in present:
            return False
        new, is_async = present[name]
        if old is None or new is None:
            return old is new
        return is_async == was_async and takes_every_call(new, old)

    return [line for line in released if not is_kept(*split(line))]


def test_the_surface_is_as_it_was_last_written_down():
    """To add to it, see `public_surface.py`."""
    assert list(surface()) == (FOLDER / "today.txt").read_text().splitlines()


def test_every_call_that_a_release_took_is_still_taken():
    assert broken((FOLDER / "released.txt").read_text().splitlines(), surface()) == []


@pytest.mark.parametrize(
    "changed",
    ["g(a, b=1, *, c=2)", "f", "f(b, a=1, *, c=2)", "f(a, b, *, c=2)", "f(a, *, b=1, c=2)",
     "f(a, b=1)", "f(a, b=1, *, c=2, d)", "f(a, b=1, *, c=2) async"],
)  # fmt: skip
def test_a_break_is_told_from_an_addition(changed):
    released = ["f(a, b=1, *, c=2)"]
    assert broken(released, [changed]) == released
    assert broken(released, ["f(a, b=1, d=3, *, c=2, e=4)", "h()"]) == []
