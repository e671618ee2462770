"""A real Home Assistant hears a recording through `decoder serve`: `make test-home-assistant`.

It runs in Home Assistant's own Python. Only the integrations of `requirements.py` are set up, so
nothing is discovered or reported, and it listens on loopback alone.
"""

import asyncio
import os
import socket
import sys
import tempfile
import time
import wave
from pathlib import Path

from homeassistant import auth, bootstrap, config_entries, const, core, loader
from homeassistant.components import conversation, stt
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.helpers import area_registry, device_registry, entity_registry, floor_registry
from homeassistant.setup import async_setup_component
from requirements import INTEGRATIONS

LOOPBACK = "127.0.0.1"
PATIENCE = 120  # seconds
QUESTION = {
    "entity_id": "assist_satellite.none",
    "question": "Which?",
    "answers": [{"id": "a", "sentences": ["the long one"]}],
}
AUTOMATION = {
    "triggers": [{"trigger": "conversation", "command": ["time for a (film|movie)"]}],
    "actions": [{"action": "assist_satellite.ask_question", "data": QUESTION}],
}
# All that the entities of `add_device` might be called. Assist knows only some of these names.
CANDIDATES = [
    *("Relay Box", "Relay Box Porch", "Porch", "Relay Box Desk", "Desk", "Workbench"),
    *("Relay Box Attic", "Attic", "Loft", "Relay Box Cellar", "Cellar"),
]


async def start_home_assistant(folder, port):
    hass = core.HomeAssistant(folder)
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    assert await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [], [])
    config = {"http": {"server_host": [LOOPBACK], "server_port": port}, "automation": [AUTOMATION]}
    for name in INTEGRATIONS:
        assert await async_setup_component(hass, name, config), name
    await hass.async_start()
    assert hass.http.server_host == [LOOPBACK]
    return hass


async def token_of_an_administrator(hass):
    user = await hass.auth.async_create_system_user("decoder", group_ids=["system-admin"])
    return hass.auth.async_create_access_token(await hass.auth.async_create_refresh_token(user))


def add_light(hass, name):
    entry = entity_registry.async_get(hass).async_get_or_create("light", "test", name)
    entry = entity_registry.async_get(hass).async_update_entity(entry.entity_id, name=name)
    attributes = {"friendly_name": name, "supported_color_modes": ["brightness"]}
    hass.states.async_set(entry.entity_id, "off", attributes)
    async_expose_entity(hass, "conversation", entry.entity_id, True)
    return entry


def add_device(hass):
    """Its lights have no area, an area of their own, an alias as well, and only an alias."""
    owner = hass.config_entries.async_entries("wyoming")[0].entry_id
    device = device_registry.async_get(hass).async_get_or_create(
        config_entry_id=owner, identifiers={("test", "box")}, name="Relay Box"
    )
    office = area_registry.async_get(hass).async_get_area_by_name("Office").id
    registry = entity_registry.async_get(hass)
    for name, changes in {
        "Porch": {},
        "Desk": {"area_id": office, "aliases": [entity_registry.COMPUTED_NAME, "Workbench"]},
        "Attic": {"aliases": ["Loft"]},
        "Cellar": {"area_id": office},
    }.items():
        entry = registry.async_get_or_create(
            "light", "test", name, device_id=device.id, has_entity_name=True, original_name=name
        )
        registry.async_update_entity(entry.entity_id, **changes)
        hass.states.async_set(entry.entity_id, "off", {"friendly_name": f"Relay Box {name}"})
        async_expose_entity(hass, "conversation", entry.entity_id, True)


async def is_a_sentence(command, text):
    arguments, environment = command
    quiet = asyncio.subprocess.DEVNULL
    process = await asyncio.create_subprocess_exec(
        *arguments, text, env=environment, stdout=quiet, stderr=quiet
    )
    return await process.wait() == 0


async def is_a_name_to_assist(hass, name):
    agent = conversation.async_get_agent(hass)
    said = conversation.ConversationInput(
        f"turn on {name}", core.Context(), None, None, None, "en", conversation.HOME_ASSISTANT_AGENT
    )
    matches = await agent.async_recognize_intents(said, strict_intents_only=True)
    return any(
        match.entities["name"].value == name for match in matches if "name" in match.entities
    )


async def compare_with_assist(hass, parse):
    add_device(hass)
    await hass.async_block_till_done()
    theirs = [name for name in CANDIDATES if await is_a_name_to_assist(hass, name)]
    ours = [name for name in CANDIDATES if await is_a_sentence(parse, f"turn on {name}")]
    print(f"Of {len(CANDIDATES)} possible names, Assist matches {theirs}, and we hear {ours}")
    assert ours == theirs
    assert 0 < len(ours) < len(CANDIDATES)
    for text in ("time for a movie", "the long one"):
        assert await is_a_sentence(parse, text), text
    print("The trigger and the answer to the question are sentences")


async def line_with(server, text):
    async with asyncio.timeout(PATIENCE):
        while text not in (line := (await server.stderr.readline()).decode()):
            assert line, "the server has ended"
    return line.strip()


async def add_wyoming(hass, port):
    flows = hass.config_entries.flow
    flow = await flows.async_init("wyoming", context={"source": "user"})
    await flows.async_configure(flow["flow_id"], {"host": LOOPBACK, "port": port})
    await hass.async_block_till_done()
    (entity_id,) = hass.states.async_entity_ids("stt")
    return stt.async_get_speech_to_text_entity(hass, entity_id)


async def transcribe(engine, recording):
    async def chunks():
        with wave.open(recording) as file:
            while chunk := file.readframes(320):
                yield chunk

    metadata = stt.SpeechMetadata("en", "wav", "pcm", 16, 16_000, 1)
    return (await engine.async_process_audio_stream(metadata, chunks())).text


async def check(hass, server, recording):
    print(await line_with(server, "in force"))
    port = int((await line_with(server, "Listening on")).rpartition(":")[2])
    engine = await add_wyoming(hass, port)
    print(
        f"Home Assistant {const.__version__} has {engine.entity_id}: {engine.supported_languages}"
    )
    before = await transcribe(engine, recording)
    print(f"Before the light exists: {before!r}")
    assert "Kitchen" not in before

    started = time.monotonic()
    light = add_light(hass, "Kitchen Lights")
    print(await line_with(server, "in force"), f"({time.monotonic() - started:.2f} s)")
    text = await transcribe(engine, recording)
    print(f"After it was added and exposed: {text!r}")

    calls = []
    hass.services.async_register("light", "turn_on", core.callback(lambda call: calls.append(call)))
    from homeassistant.components.light import intent

    await intent.async_setup_intents(hass)
    await conversation.async_converse(hass, text, None, core.Context(), language="en")
    print(f"Its conversation agent called light.turn_on with {dict(calls[0].data)}")
    assert dict(calls[0].data) == {"entity_id": light.entity_id, "brightness_pct": 75}


async def main(decoder, recording):
    with tempfile.TemporaryDirectory() as folder, socket.create_server((LOOPBACK, 0)) as probe:
        port = probe.getsockname()[1]
        probe.close()
        hass = await start_home_assistant(folder, port)
        area_registry.async_get(hass).async_create("Office", aliases={"Study"})
        floor_registry.async_get(hass).async_create("Upstairs")
        add_light(hass, "Reading Lamp 💡")
        environment = {**os.environ, "HASS_TOKEN": await token_of_an_administrator(hass)}
        grammar = ("builtin:home-assistant/en", "--home", f"ws://{LOOPBACK}:{port}/api/websocket")
        server = await asyncio.create_subprocess_exec(
            *(decoder, "serve", *grammar, "--uri", f"tcp://{LOOPBACK}:0"),
            env=environment,
            stderr=asyncio.subprocess.PIPE,
        )
        try:
            await check(hass, server, recording)
            await compare_with_assist(hass, ((decoder, "parse", *grammar), environment))
        finally:
            server.terminate()
            await server.wait()
            await hass.async_stop()


if __name__ == "__main__":
    asyncio.run(main(str(Path(sys.argv[1]).absolute()), sys.argv[2]))
