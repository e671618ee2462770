"""A constraint of one's own: `python -m examples.constraint`."""

from pathlib import Path

from decoder import Decoder

ROOT = Path(__file__).resolve().parent.parent


class NoCreamOnIce:
    """Refuses cream in an iced drink. The state says whether "iced" has been heard."""

    def start(self) -> bool:
        return False

    def step(self, iced: bool, word: str) -> tuple[bool, float] | None:
        if iced and word == "cream":
            return None
        return iced or word == "iced", 0.0

    def final(self, iced: bool) -> float:
        return 0.0


def main() -> None:
    grammar = ROOT / "grammars/coffee.lark"
    recording = ROOT / "examples/audio/order-mocha.flac"
    for label, constraints in [("grammar alone", []), ("no cream on ice", [NoCreamOnIce()])]:
        result = Decoder(grammar, constraints=constraints).decode(recording)
        print(f"{label}: [{result.status}] {result.text}")


if __name__ == "__main__":
    main()
