"""What the page can ask for."""

import asyncio
import contextlib
import json
from pathlib import Path

from aiohttp import web

from decoder import limits
from decoder.acoustics.packaged import PACKAGED_MODELS, neural_language
from decoder.server.clients import ClientError
from decoder.studio import examples, grammar_file
from decoder.studio.fields import Fields
from decoder.studio.kept import kept_entries
from decoder.studio.setup import Setup
from decoder.studio.worker import Worker

PAGE = Path(__file__).with_name("page")

# By the name in the address, the module of `jobs/` that has each.
_JOBS = {
    "parse": "parsing",
    **dict.fromkeys(["check", "prepare"], "checking"),
    **dict.fromkeys(["decode", "decode_text", "listen", "hear", "explain"], "trying"),
    **dict.fromkeys(["keep", "measure", "adapt"], "measuring"),
    "count_cells": "counting",
    "recipe": "recipes",
}


class Routes:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        # Errors show as one types, however long a download or a measurement takes meanwhile.
        self._parser = Worker(setup)
        self._decoder = Worker(setup)

    def table(self) -> list[web.AbstractRouteDef]:
        return [
            web.get("/", self._page),
            web.static("/page", PAGE),
            web.get("/setup", self._describe),
            web.get("/grammar", self._open_grammar),
            web.put("/grammar", self._save_grammar),
            web.get("/example", self._example),
            web.get("/kept", self._list_kept),
            web.get("/kept/audio", self._kept_audio),
            web.post("/jobs/{name}", self._run_job),
        ]

    def close(self) -> None:
        self._parser.stop()
        self._decoder.stop()

    async def _page(self, _request: web.Request) -> web.FileResponse:
        return web.FileResponse(PAGE / "index.html")

    async def _describe(self, _request: web.Request) -> web.Response:
        setup = self._setup
        grammars = [
            {"name": name, **examples.example_of(name)._asdict()} for name in setup.grammars
        ]
        models = [{"name": name, "language": _language_of(name)} for name in setup.models]
        return web.json_response(
            {
                "grammars": grammars,
                "canSave": setup.own_file is not None,
                "models": models,
                "model": setup.options["model"],
                "threshold": setup.options["threshold"],
                "folder": str(setup.folder),
                "project": str(Path(setup.own_file or setup.folder).absolute()),
                "maxUploadBytes": limits.MAX_UPLOAD_BYTES,
                "maxUploadSeconds": limits.MAX_UPLOAD_SECONDS,
            }
        )

    async def _open_grammar(self, request: web.Request) -> web.Response:
        name = Fields(dict(request.query)).choice("name", self._setup.grammars)
        if (path := self._setup.own_file) is None:
            return web.json_response({"text": examples.text_of(name), "revision": name})
        return web.json_response((await asyncio.to_thread(grammar_file.load, path))._asdict())

    async def _save_grammar(self, request: web.Request) -> web.Response:
        fields = Fields.from_json(await request.read())
        if (path := self._setup.own_file) is None:
            raise ClientError("A shipped grammar cannot be changed. Download your copy of it.")
        # Not in a thread, so that no other save comes between the comparison and the writing.
        stored = grammar_file.save(path, fields.text("text"), fields.text("revision"))
        return web.json_response(stored._asdict())

    async def _example(self, request: web.Request) -> web.FileResponse:
        return web.FileResponse(examples.recording_named(request.query.get("name", "")))

    async def _list_kept(self, _request: web.Request) -> web.Response:
        entries = await asyncio.to_thread(kept_entries, self._setup.folder)
        return web.json_response([{"name": each.name, "said": each.text} for each in entries])

    async def _kept_audio(self, request: web.Request) -> web.FileResponse:
        for entry in await asyncio.to_thread(kept_entries, self._setup.folder):
            if entry.name == request.query.get("name") and entry.audio.is_file():
                return web.FileResponse(entry.audio)
        raise ClientError("This recording is no longer in the folder.")

    async def _run_job(self, request: web.Request) -> web.StreamResponse:
        """The reply is a line of JSON for each event. A client that hangs up cancels the job."""
        name = request.match_info["name"]
        if name not in _JOBS:
            raise web.HTTPNotFound
        fields = Fields.from_json(await request.read())
        worker = self._parser if name == "parse" else self._decoder
        response = web.StreamResponse(headers={"Content-Type": "application/x-ndjson"})
        with contextlib.suppress(ConnectionError):
            await response.prepare(request)
            async with contextlib.aclosing(worker.run(f"{_JOBS[name]}.{name}", fields)) as events:
                async for event in events:
                    await response.write(f"{json.dumps(event)}\n".encode())
        return response


def _language_of(model: str) -> str | None:
    return PACKAGED_MODELS[model].language if model in PACKAGED_MODELS else neural_language(model)
