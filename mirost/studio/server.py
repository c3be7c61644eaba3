"""Putting the studio together, and serving it on this machine alone."""

from __future__ import annotations

import functools
import mimetypes
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, WebSocketRoute
from starlette.staticfiles import StaticFiles

from mirost.core.recipe import Recipe
from mirost.core.registry import Registry
from mirost.errors import MirostError, RecipeError
from mirost.studio.editor import Editor
from mirost.studio.guard import Guard
from mirost.studio.microphone import listen
from mirost.studio.opening import Opening
from mirost.studio.routes import Studio

_PORT = 8016
_USUAL = ("default", "song", "melody")  # offered, and so prepared, before the others
_NO_TRANSCRIPTIONS = ("beats", "chords", "leadsheet")  # the page makes these from its notes


class Server(uvicorn.Server):
    """The studio at `url`, once `run` is called."""

    def __init__(
        self, studio: Studio, registry: Registry, listener: socket.socket, opening: Opening | None
    ) -> None:
        port = listener.getsockname()[1]
        self.studio, self.listener, self.url = studio, listener, f"http://127.0.0.1:{port}/"
        mimetypes.add_type("text/javascript", ".js")  # Windows may know it as plain text
        routes = [
            *studio.routes,
            *Editor(studio, opening.score if opening else None).routes,
            *(opening.routes if opening else ()),
            WebSocketRoute("/microphone", functools.partial(listen, registry)),
            Mount("/", StaticFiles(directory=Path(__file__).with_name("page"), html=True)),
        ]
        handlers = dict.fromkeys((MirostError, ClientDisconnect), _explain)
        app = Guard(Starlette(routes=routes, exception_handlers=handlers), port)
        quiet = {"log_level": "error", "lifespan": "off", "proxy_headers": False}
        super().__init__(uvicorn.Config(app, ws_max_size=1 << 20, **quiet))  # type: ignore[arg-type]

    async def serve(self, sockets: list[socket.socket] | None = None) -> None:
        await super().serve([self.listener])

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        for song in self.studio.songs.values():
            song.close()
        await super().shutdown(sockets)


@contextmanager
def open_studio(
    first: str,
    registry: Registry,
    port: int | None,
    opening: Opening | None = None,
    *,
    insist: bool = False,
) -> Iterator[Server]:
    """Yield a server that offers the recipe `first` first. Uploads are deleted afterwards.

    Unless told to `insist`, the page opens a band with `song` in the place of `default`.
    """
    recipes = _recipes(first, registry)
    with _bind(port) as listener, tempfile.TemporaryDirectory(prefix="mirost-") as folder:
        facts = opening and opening.facts
        studio = Studio(recipes, Path(folder), facts, insist=insist or first != "default")
        yield Server(studio, registry, listener, opening)


def _recipes(first: str, registry: Registry) -> dict[str, Recipe]:
    recipes = {Path(first).name: _for_songs(Recipe.load(first, registry))}
    others = (name for name in registry.offers("recipe") if name not in _NO_TRANSCRIPTIONS)
    for name in dict.fromkeys((*_USUAL, *others)):
        with suppress(MirostError):
            recipe = _for_songs(Recipe.load(name, registry))
            if recipe.choices["unmixer"].name != "lp":  # it would take hours over a song
                recipes.setdefault(name, recipe)
    return recipes


def _for_songs(recipe: Recipe) -> Recipe:
    names = {kind: choice.name for kind, choice in recipe.choices.items()}
    if not (
        names.get("reader") == "audio"
        and {"frontend", "dictionary", "unmixer", "decoder"} <= names.keys()
        and {"sensitivity", "min_length"} <= recipe.options("decoder").keys()
    ):
        raise RecipeError("The studio needs a recipe that turns audio into notes; choose another.")
    return recipe.set({"reader.start": 0.0, "reader.end": None, "reader.track": None})


def _bind(port: int | None) -> socket.socket:
    # A browser remembers the permission for the microphone by port, so prefer always the same.
    if port is None:
        with suppress(OSError):
            return socket.create_server(("127.0.0.1", _PORT))
    try:
        return socket.create_server(("127.0.0.1", port or 0))
    except OSError:
        raise MirostError(f"The port {port} is taken or barred; choose another --port.") from None


def _explain(_: Request, error: Exception) -> Response:
    return PlainTextResponse(str(error), 400)
