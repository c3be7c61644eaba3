"""What the page may ask for. It sends sound, numbers and the names of offered recipes only."""

from __future__ import annotations

import math
import secrets
import shutil
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path

from anyio import to_thread
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from mirost.core.errors import RecipeError
from mirost.core.output import choose_writer
from mirost.core.pipeline import BLOCK
from mirost.core.recipe import Recipe
from mirost.notes import Notes
from mirost.pictures.spectrogram import COLOURS, HIGHEST, LOWEST, ROWS_PER_NOTE, spectrogram
from mirost.studio.partials import describe_note
from mirost.studio.song import MAX_MINUTES, Analysis, Song

MAX_MEGABYTES = 400

_SETTINGS = ("sensitivity", "min_length")
_SONGS = 2  # held at a time, for as many tabs
_HEAD_START = 1  # seconds in which the page loads a song, before other recipes are prepared
_COLUMNS = 16_000  # twice this is about the widest canvas that browsers allow


class Studio:
    """The `recipes` on offer, of which the first is the default, and the songs in `folder`."""

    def __init__(self, recipes: Mapping[str, Recipe], folder: Path) -> None:
        self.recipes, self.folder = recipes, folder
        self.songs: dict[str, Song] = {}
        self.routes = [
            Route("/setup", self.setup),
            Route("/songs", self.upload, methods=["POST"]),
            Route("/songs/{song}/spectrogram", self.spectrogram),
            Route("/songs/{song}/sound", self.sound),
            Route("/songs/{song}/notes", self.notes),
            Route("/songs/{song}/partials", self.partials),
            Route("/songs/{song}/midi", self.midi),
            Route("/recipe", self.recipe),
        ]

    def setup(self, _: Request) -> Response:
        recipes = [
            {"name": name, "description": recipe.description}
            | {option: recipe.options("decoder")[option] for option in _SETTINGS}
            for name, recipe in self.recipes.items()
        ]
        scale = {"lowest": LOWEST, "highest": HIGHEST, "rows": ROWS_PER_NOTE, "colours": COLOURS}
        limits = {"megabytes": MAX_MEGABYTES, "minutes": MAX_MINUTES}
        return JSONResponse({"recipes": recipes, "scale": scale, "limits": limits})

    async def upload(self, request: Request) -> Response:
        _check_size(int(request.headers.get("content-length", 0)))
        key = secrets.token_urlsafe(16)
        path = self.folder / key / "upload"
        path.parent.mkdir()
        try:
            with path.open("wb") as file:
                async for chunk in request.stream():
                    _check_size(file.tell() + len(chunk))
                    file.write(chunk)
            song = await to_thread.run_sync(Song, path)
            await to_thread.run_sync(self._analysis, song, request)
        except BaseException:
            shutil.rmtree(path.parent, ignore_errors=True)
            raise
        self.songs[key] = song
        if len(self.songs) > _SONGS:
            self.songs.pop(next(iter(self.songs))).close()
        self._prepare(key, song)
        warnings = [f"The file {fault}." for fault in song.recording.faults]
        return JSONResponse({"id": key, "duration": song.duration, "warnings": warnings})

    def spectrogram(self, request: Request) -> Response:
        spectra = self._analysis(self._song(request), request).spectra
        blocks = (spectra[n : n + BLOCK] for n in range(0, len(spectra), BLOCK))
        levels, start, step = spectrogram(blocks, _COLUMNS)
        headers = {"X-Start": str(start), "X-Step": str(step)}
        return Response(levels[::-1].tobytes(), 200, headers, "application/octet-stream")

    def sound(self, request: Request) -> Response:
        return FileResponse(self._song(request).playable())

    def notes(self, request: Request) -> Response:
        return JSONResponse(list(self._notes(request)))

    def partials(self, request: Request) -> Response:
        midi, onset, offset = (number(request, name) for name in ("midi", "onset", "offset"))
        analysis = self._analysis(self._song(request), request)
        return JSONResponse(describe_note(analysis, round(midi), onset, offset))

    def midi(self, request: Request) -> Response:
        writer = choose_writer(self._adjusted(request), Notes, ".mid")
        with tempfile.TemporaryDirectory(dir=self.folder) as folder:
            writer(self._notes(request), path := Path(folder, "notes.mid"))
            return Response(path.read_bytes(), media_type="audio/midi")

    def recipe(self, request: Request) -> Response:
        return Response(self._adjusted(request).to_yaml(), media_type="application/yaml")

    def _prepare(self, key: str, song: Song) -> None:
        arguments = self.recipes, lambda: list(self.songs)[-1] == key
        threading.Timer(_HEAD_START, song.prepare, arguments).start()

    def _song(self, request: Request) -> Song:
        if (song := self.songs.get(request.path_params["song"])) is None:
            raise HTTPException(404, "The studio no longer holds this recording; open it again.")
        return song

    def _name(self, request: Request) -> str:
        if (name := request.query_params.get("recipe", next(iter(self.recipes)))) in self.recipes:
            return name
        raise RecipeError(f"There is no such recipe; choose from {', '.join(self.recipes)}.")

    def _adjusted(self, request: Request) -> Recipe:
        given = [name for name in _SETTINGS if name in request.query_params]
        settings = {f"decoder.{name}": number(request, name) for name in given}
        return self.recipes[self._name(request)].set(settings)

    def _analysis(self, song: Song, request: Request) -> Analysis:
        name = self._name(request)
        return song.analysis(name, self.recipes[name])

    def _notes(self, request: Request) -> Notes:
        return self._analysis(self._song(request), request).notes(self._adjusted(request))


def number(connection: HTTPConnection, name: str) -> float:
    """A finite number from the address's query."""
    try:
        if math.isfinite(value := float(connection.query_params[name])):
            return value
    except (KeyError, ValueError):
        pass
    raise RecipeError(f"The request needs a number for '{name}'.")


def _check_size(size: int) -> None:
    if size > MAX_MEGABYTES * 10**6:
        raise HTTPException(
            413, f"The file is over the studio's limit of {MAX_MEGABYTES} MB; save it as FLAC."
        )
