"""A coffee bar that takes spoken orders: `python -m examples.dialogue [RECORDING...]`."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click
import numpy as np
import soundfile

from decoder import Chunk, Decoder, DecoderError, Result, Turns, microphone_feed

GRAMMARS = Path(__file__).parent / "grammars"
CONFIRM_BELOW = 0.6  # a sentence that only just passed the threshold is often wrong


class CoffeeBar:
    """Each question has a small grammar of its own, and all of them share one acoustic model."""

    def __init__(self, listen: Callable[[Decoder], Result], say: Callable[[str], None]) -> None:
        self._listen, self._say = listen, say
        self._order = Decoder(GRAMMARS / "order.lark", words={"CUSTOMER": []})
        self._size = Decoder(GRAMMARS / "order.lark", start="size")
        # Letters sound alike, so even a doubtful spelling is worth reading back.
        self._spelling = Decoder(GRAMMARS / "spelling.lark", threshold=0.2)
        self._yes_no = Decoder("builtin:yes_no")
        self._usual_orders: dict[str, str] = {}

    def run(self) -> None:
        with contextlib.suppress(EOFError):
            while True:
                self._say(self._take_order(self._ask("What can I get you?", self._order).values))

    def _take_order(self, request: dict[str, Any]) -> str:
        if "CUSTOMER" in request:
            return request["CUSTOMER"]
        size = request.get("size") or self._ask("What size?", self._size).text
        name = self._ask("How do you spell your name?", self._spelling).text.replace(" ", "")
        self._usual_orders[name] = f"One {size} {request['drink']} for {name.title()}."
        self._order.set_words("CUSTOMER", self._usual_orders)  # each name stands for its order
        return self._usual_orders[name]

    def _ask(self, question: str, decoder: Decoder) -> Result:
        """Ask until an answer is sure, or is confirmed."""
        self._say(question)
        while not (heard := self._listen(decoder)) or not self._is_right(heard):
            self._say(f"Sorry. {question}")
        return heard

    def _is_right(self, heard: Result) -> bool:
        if heard.confidence >= CONFIRM_BELOW:
            return True
        self._say(f'Did you say "{heard.text}"?')
        reply = self._listen(self._yes_no)
        return bool(reply) and reply.values["yes_no"]


def with_pauses(recordings: tuple[Path, ...]) -> Iterator[Chunk]:
    for path in recordings:
        samples, rate = soundfile.read(path)
        yield np.pad(samples, (0, 3 * rate))


def answer(turns: Turns, decoder: Decoder) -> Result:
    turns.discard()  # what was recorded before the question had been put is no answer to it
    return turns.listen(decoder, timeout=8)


@click.command()
@click.argument("recordings", type=click.Path(exists=True, path_type=Path), nargs=-1)
@click.option("--device", help="The microphone, by its number or a part of its name.")
def main(recordings: tuple[Path, ...], device: str | None) -> None:
    """Take orders from RECORDINGS, which all have one rate, or else from the microphone."""
    try:
        with contextlib.ExitStack() as stack:
            if recordings:
                turns = Turns(with_pauses(recordings), soundfile.info(recordings[0]).samplerate)
            else:
                feed = stack.enter_context(microphone_feed(device=device))
                turns = Turns(feed.chunks, feed.sample_rate)
            CoffeeBar(lambda decoder: answer(turns, decoder), click.echo).run()
    except DecoderError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
