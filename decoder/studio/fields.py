"""The fields of a request, each checked as it is read."""

import base64
import json
from collections.abc import Sequence
from typing import Any

from attrs import frozen

from decoder.limits import MAX_TYPED_CHARACTERS, MAX_UPLOAD_BYTES
from decoder.server.clients import ClientError

TOO_LARGE = f"This is larger than the limit of {MAX_UPLOAD_BYTES // 10**6} MB."


@frozen
class Fields:
    _values: dict[str, Any]

    @classmethod
    def from_json(cls, body: bytes) -> "Fields":
        try:
            values = json.loads(body)
        except (RecursionError, ValueError):
            values = None
        if not isinstance(values, dict):
            raise ClientError("The request must be a JSON object.")
        return cls(values)

    def has(self, name: str) -> bool:
        return self._values.get(name) is not None

    def text(self, name: str) -> str:
        value = self._values.get(name)
        if not isinstance(value, str):
            raise _wrong(name, "a text")
        return value

    def sentence(self, name: str) -> str:
        text = self.text(name)
        if len(text) > MAX_TYPED_CHARACTERS:
            raise ClientError(f"Type one sentence, of at most {MAX_TYPED_CHARACTERS:,} characters.")
        return " ".join(text.split())

    def choice(self, name: str, choices: Sequence[str]) -> str:
        if self.text(name) not in choices:
            raise _wrong(name, f"one of {', '.join(choices)}")
        return self.text(name)

    def number(self, name: str) -> float:
        value = self._values.get(name)
        if not isinstance(value, int | float):
            raise _wrong(name, "a number")
        return value

    def flag(self, name: str) -> bool:
        return self._values.get(name) is True

    def data(self, name: str) -> bytes:
        try:
            data = base64.b64decode(self.text(name), validate=True)
        except ValueError:
            raise _wrong(name, "in base64") from None
        if len(data) > MAX_UPLOAD_BYTES:
            raise ClientError(TOO_LARGE)
        return data


def as_base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _wrong(name: str, expected: str) -> ClientError:
    return ClientError(f'"{name}" must be {expected}.')
