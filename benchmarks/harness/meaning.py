"""What a sentence means to Home Assistant."""

import hassil
from home_assistant_intents import get_intents


class Meaning:
    """By hassil alone, for a device that has an area."""

    def __init__(self, language: str, home: dict[str, list[dict[str, str]]]) -> None:
        self._intents = hassil.Intents.from_dict(get_intents(language))
        self._lists = {
            slot: hassil.TextSlotList.from_tuples(
                [
                    (each["name"], each["name"], {"domain": each.get("domain")})
                    for each in home[kind]
                ],
                allow_template=False,
            )
            for slot, kind in (("name", "entities"), ("area", "areas"), ("floor", "floors"))
        }
        for value in [*self._lists["area"].values, *self._lists["floor"].values]:
            value.context = None

    def __call__(self, text: str) -> object:
        context = {"area": "here"}
        found = hassil.recognize_best(
            text, self._intents, self._lists, intent_context=context, best_slot_name="name"
        )
        return found and (
            found.intent.name,
            {key: each.value for key, each in found.entities.items()},
        )
