"""All that a program may rely on, as lines of text.

After a deliberate addition, run this file and save its output as `fixtures/surface/today.txt`.
At a release, add the lines of that file to `released.txt` beside it, which never loses one.
"""

import enum
import inspect
from collections.abc import Iterator

import attrs

import decoder

_PROTOCOL_METHODS = {"__bool__", "__call__", "__contains__", "__getitem__", "__iter__", "__len__"}


def surface() -> Iterator[str]:
    for name in decoder.__all__:
        exported = getattr(decoder, name)
        if inspect.isclass(exported):
            yield from _class_lines(name, exported)
        else:
            yield name + (_parameters(exported) if inspect.isfunction(exported) else "")


def _class_lines(name: str, kind: type) -> Iterator[str]:
    ours = [each for each in kind.__mro__ if each.__module__.startswith("decoder.")]
    is_made_by_users = not issubclass(kind, enum.Enum | Exception) and name != "Constraint"
    yield name + (_parameters(kind) if is_made_by_users else "")
    for base in kind.__mro__[1:]:
        if base.__name__ in (*decoder.__all__, "Exception", "ValueError", "str", "tuple"):
            yield f"{name} is {base.__name__}"
    members = {member for each in ours for member in vars(each)}
    members |= set(attrs.fields_dict(kind)) if attrs.has(kind) else set()
    members |= set(vars(kind(["_", "a"]))) if name == "CtcModel" else set()  # set as it is made
    for member in sorted(members):
        if not member.startswith("_") or member in _PROTOCOL_METHODS:
            yield f"{name}.{member}{_details(getattr(kind, member, None))}"


def _details(member: object) -> str:
    if isinstance(member, enum.Enum):
        return f" = {member.value!r}"
    if inspect.isfunction(member) or inspect.ismethod(member):
        return _parameters(member) + (" async" if inspect.iscoroutinefunction(member) else "")
    return ""


def _parameters(function: object) -> str:
    """Their names, kinds and defaults, without their types."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


if __name__ == "__main__":
    print(*surface(), sep="\n")
