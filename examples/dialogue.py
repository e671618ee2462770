"""A coffee bar that takes spoken orders: `python -m examples.dialogue [RECORDING...]`."""

import contextlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click
from attrs import frozen

from decoder import Chunk, Decoder, DecoderError, LexiconError, Result, Status, microphone_feed

GRAMMARS = Path(__file__).parent / "grammars"
CONFIRM_BELOW = 0.6  # a sentence that only just passed the threshold is often wrong

APOLOGIES = {
    Status.REJECTED: "Sorry, I did not understand.",
    Status.INCOMPLETE: "Sorry, I missed the end of that.",
    Status.SILENCE: "I heard nothing.",
}

# Gives the next utterance as a decoder hears it, or raises EOFError if there will be no more.
Listen = Callable[[Decoder], Result]


@frozen
class Order:
    customer: str
    size: str
    drink: str


@frozen
class Answer:
    text: str  # as it was first heard
    values: dict[str, Any]  # by slot, after any questions about them


class CoffeeBar:
    """Each question has a small grammar of its own, and all of them share one acoustic model."""

    def __init__(
        self, listen: Listen, say: Callable[[str], None], confirm_below: float = CONFIRM_BELOW
    ) -> None:
        self._listen = listen
        self._say = say
        self._confirm_below = confirm_below
        self._order = Decoder(GRAMMARS / "order.lark", words={"CUSTOMER": []})
        self._choices = {
            slot: Decoder(GRAMMARS / "order.lark", start=slot) for slot in ("size", "drink")
        }
        # Letters sound alike, so even a doubtful spelling is worth reading back.
        self._spelling = Decoder(GRAMMARS / "spelling.lark", threshold=0.2)
        self._yes_no = Decoder(GRAMMARS / "yes_no.lark")
        self._usual_orders: dict[str, Order] = {}

    def run(self) -> None:
        with contextlib.suppress(EOFError):
            while True:
                order = self._take_order()
                self._say(f"One {order.size} {order.drink} for {order.customer.title()}.")

    def _take_order(self) -> Order:
        request = self._ask("What can I get you?", self._order)
        if "CUSTOMER" in request.values:
            usual: Order = request.values["CUSTOMER"]
            return usual
        size = request.values.get("size") or self._ask("What size?", self._choices["size"]).text
        spelling = self._ask("How do you spell your name?", self._spelling)
        order = Order(spelling.text.replace(" ", ""), size, request.values["drink"])
        self._remember(order)
        return order

    def _remember(self, order: Order) -> None:
        """Make the customer's name a word of the grammar, with this order as its value."""
        usual_orders = {**self._usual_orders, order.customer: order}
        try:
            self._order.set_words("CUSTOMER", usual_orders)
        except LexiconError:
            self._say("I cannot pronounce that, so I will not know you next time.")
        else:
            self._usual_orders = usual_orders

    def _ask(self, question: str, decoder: Decoder) -> Answer:
        """Ask until an answer is sure, mended or confirmed."""
        self._say(question)
        while True:
            heard = self._listen(decoder)
            if heard and self._is_sure(heard.confidence):
                return Answer(heard.text, heard.values)
            if weak := self._weak_slot(heard):
                choice = self._ask(f"Which {weak}?", self._choices[weak])
                return Answer(heard.text, {**heard.values, weak: choice.text})
            if not heard:
                self._say(f"{APOLOGIES[heard.status]} {question}")
            elif self._is_confirmed(heard):
                return Answer(heard.text, heard.values)
            else:
                self._say(question)

    def _weak_slot(self, heard: Result) -> str | None:
        """The choice in doubt, if all the other words are sure. A rejected guess has slots too."""
        choices = [slot for slot in heard.all_slots() if slot.name in self._choices]
        weak = [slot for slot in choices if not self._is_sure(slot.confidence)]
        if len(weak) != 1:
            return None
        (slot,) = weak
        rest = [word for word in heard.words if not slot.start <= word.start < slot.end]
        return slot.name if rest and all(self._is_sure(word.confidence) for word in rest) else None

    def _is_confirmed(self, heard: Result) -> bool:
        question = f'Did you say "{heard.text}"?'
        self._say(question)
        while not (reply := self._listen(self._yes_no)):
            self._say(f"{APOLOGIES[reply.status]} {question}")
        return reply.intent == "yes"

    def _is_sure(self, confidence: float | None) -> bool:
        return confidence is not None and confidence >= self._confirm_below


def listen_to_recordings(paths: Iterable[Path]) -> Listen:
    """Take one recording for each turn."""
    remaining = iter(paths)

    def listen(decoder: Decoder) -> Result:
        path = next(remaining, None)
        if path is None:
            raise EOFError
        return decoder.decode(path)

    return listen


def listen_to_chunks(chunks: Iterable[Chunk], sample_rate: int) -> Listen:
    """Take turns from continuous audio. One stream serves all, so it keeps track of the noise."""
    remaining = iter(chunks)
    stream = Decoder(GRAMMARS / "yes_no.lark").stream(sample_rate)

    def listen(decoder: Decoder) -> Result:
        stream.switch(decoder)
        for chunk in remaining:
            if results := stream.feed(chunk):
                return results[0]  # a chunk is too short to end two utterances
        if results := stream.finish():
            return results[0]
        raise EOFError

    return listen


@click.command()
@click.argument("recordings", type=click.Path(path_type=Path), nargs=-1)
def main(recordings: tuple[Path, ...]) -> None:
    """Take orders from RECORDINGS, one for each turn, or else from the microphone."""
    try:
        if recordings:
            CoffeeBar(listen_to_recordings(recordings), click.echo).run()
        else:
            with microphone_feed() as feed:
                CoffeeBar(listen_to_chunks(feed.chunks, feed.sample_rate), click.echo).run()
    except DecoderError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
