"""A telephone line that books an appointment: `python -m examples.appointment [CALL | --typed]`.

CALL is raw mu-law at 8,000 Hz, as a telephone exchange delivers it, or - for standard input.
"""

import datetime
from collections.abc import Iterator
from typing import Any, BinaryIO

import click

from decoder import Decoder, DecoderError, Result, Status, Turns

RATE = 8_000
PACKET_BYTES = 160  # 20 ms
PATIENCE = 4.0  # seconds after a prompt has ended
LETTERS_A_SECOND = 15  # of a prompt

APOLOGIES = {
    Status.SILENCE: "I heard nothing.",
    Status.INCOMPLETE: "I missed the end of that.",
    Status.REJECTED: "I did not understand.",
}


class Telephone:
    """Prompts are printed, and count as playing for as long as they would take to say."""

    def __init__(self, line: BinaryIO) -> None:
        self._turns = Turns(self._packets(line), RATE, encoding="mulaw")
        self._playing = 0.0  # seconds that are left of the prompt

    def ask(self, prompt: str, decoder: Decoder) -> Result:
        self._turns.discard()  # before the prompt and not after it, so that callers can interrupt
        click.echo(prompt)
        self._playing = len(prompt) / LETTERS_A_SECOND
        timeout = self._playing + PATIENCE
        heard = self._turns.listen(decoder, timeout=timeout, max_speech=8, on_speech=self._stop)
        click.echo(f"> {heard.text}".rstrip())
        return heard

    def _stop(self) -> None:
        if self._playing > 0:
            click.echo("(The caller interrupts.)")
        self._playing = 0.0

    def _packets(self, line: BinaryIO) -> Iterator[bytes]:
        while packet := line.read(PACKET_BYTES):
            self._playing -= len(packet) / RATE
            yield packet


class Keyboard:
    def ask(self, prompt: str, decoder: Decoder) -> Result:
        return decoder.decode_text(input(f"{prompt}\n> "))


class Reception:
    def __init__(self, caller: Telephone | Keyboard, model: str) -> None:
        self._caller = caller
        self._decoders = {
            "day": Decoder("builtin:dates", start="day", model=model),
            "time": Decoder("builtin:times", model=model),
            "yes_no": Decoder("builtin:yes_no", model=model),
        }

    def book(self, today: datetime.date) -> None:
        while True:
            date = self._ask_for_date(today)
            time = self._ask("At what time?", "time")
            appointment = f"{date:%A} {date.day} {date:%B} at {time:%H:%M}"
            if self._ask(f"{appointment}. Is that right?", "yes_no"):
                click.echo(f"You are booked for {appointment}. Goodbye.")
                return

    def _ask_for_date(self, today: datetime.date) -> datetime.date:
        while True:
            try:
                date = self._ask("Which day would you like to come in?", "day").resolve(today)
            except ValueError as contradiction:  # such as "monday may third" when that is a Friday
                click.echo(contradiction)
                continue
            if date >= today:
                return date
            click.echo("That day has passed.")

    def _ask(self, question: str, rule: str) -> Any:
        prompt = question
        while not (heard := self._caller.ask(prompt, self._decoders[rule])):
            prompt = f"{APOLOGIES[heard.status]} {question}"
        return heard.values[rule]


@click.command()
@click.argument("call", type=click.File("rb"), default="-")
@click.option("--typed", is_flag=True, help="Type the caller's words.")
@click.option("--today", type=click.DateTime(["%Y-%m-%d"]), default=str(datetime.date.today()))
def main(call: BinaryIO, typed: bool, today: datetime.datetime) -> None:
    """Answer one call."""
    try:
        if typed:
            Reception(Keyboard(), "en-us").book(today.date())  # it needs no download
        else:
            Reception(Telephone(call), "en-neural").book(today.date())
    except EOFError:
        click.echo("(The caller hangs up.)")
    except DecoderError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
