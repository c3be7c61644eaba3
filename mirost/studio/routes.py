"""The routes for transcribing. The page sends sound, numbers and offered names only."""

from __future__ import annotations

import secrets
import shutil
import threading
from collections.abc import Mapping
from pathlib import Path

from anyio import to_thread
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from mirost.core.hints import A_BAND, gather_hints
from mirost.core.loading import Loaders
from mirost.core.output import choose_writer
from mirost.core.pipeline import BLOCK
from mirost.core.recipe import Recipe
from mirost.errors import RecipeError
from mirost.files.receipts import digest
from mirost.notes import Notes
from mirost.pictures.spectrogram import COLOURS, HIGHEST, LOWEST, ROWS_PER_NOTE, spectrogram
from mirost.studio.partials import describe_note
from mirost.studio.pieces import piece_json, written
from mirost.studio.requests import number, words
from mirost.studio.song import MAX_MINUTES, Analysis, Song

MAX_MEGABYTES = 400

_SETTINGS = ("sensitivity", "min_length")
_REFINERS = ("bends", "pedal")  # that the page may add to a recipe
_SONGS = 2  # held at a time, for as many tabs
_HEAD_START = 1  # seconds in which the page loads a song, before other recipes are prepared
_COLUMNS = 16_000  # twice this is about the widest canvas that browsers allow


class Studio:
    """The `recipes` on offer, of which the first is the default, and the songs in `folder`.

    `opening` tells the page about a recording that the command was given, and `insist` that
    the user asked for the first recipe.
    """

    def __init__(
        self,
        recipes: Mapping[str, Recipe],
        folder: Path,
        opening: object = None,
        *,
        insist: bool = False,
    ) -> None:
        self.recipes, self.folder, self.opening = recipes, folder, opening
        self.insist = insist
        self.songs: dict[str, Song] = {}
        self.routes = [
            Route("/setup", self.setup),
            Route("/songs", self.upload, methods=["POST"]),
            Route("/songs/{song}/spectrogram", self.spectrogram),
            Route("/songs/{song}/sound", self.sound),
            Route("/songs/{song}/notes", self.notes),
            Route("/songs/{song}/piece", self.piece),
            Route("/songs/{song}/partials", self.partials),
            Route("/songs/{song}/midi", self.midi),
            Route("/recipe", self.recipe),
        ]

    @property
    def loaders(self) -> Loaders:
        """Those of the first recipe, and so of all the plugins."""
        return next(iter(self.recipes.values())).loaders()

    def setup(self, _: Request) -> Response:
        recipes = [
            {"name": name, "description": recipe.description}
            | {option: recipe.options("decoder")[option] for option in _SETTINGS}
            | {"refiners": [refiner.name for refiner in recipe.refiners]}
            for name, recipe in self.recipes.items()
        ]
        scale = {"lowest": LOWEST, "highest": HIGHEST, "rows": ROWS_PER_NOTE, "colours": COLOURS}
        limits = {"megabytes": MAX_MEGABYTES, "minutes": MAX_MINUTES}
        formats = _formats(next(iter(self.recipes.values())))
        imports = self.loaders.extensions(Notes)
        files = {"formats": formats, "imports": imports, "opening": self.opening}
        return JSONResponse(
            {"recipes": recipes, "insist": self.insist, "scale": scale, "limits": limits} | files
        )

    async def upload(self, request: Request) -> Response:
        check_size(int(request.headers.get("content-length", 0)))
        key = secrets.token_urlsafe(16)
        path = self.folder / key / "upload"
        path.parent.mkdir()
        try:
            with path.open("wb") as file:
                async for chunk in request.stream():
                    check_size(file.tell() + len(chunk))
                    file.write(chunk)
            content = await to_thread.run_sync(digest, path)
            song = await to_thread.run_sync(Song, path)
            with gather_hints() as hints:
                await to_thread.run_sync(self.analysis, request, song)
        except BaseException:
            shutil.rmtree(path.parent, ignore_errors=True)
            raise
        self.songs[key] = song
        if len(self.songs) > _SONGS:
            self.songs.pop(next(iter(self.songs))).close()
        self._prepare(key, song)
        warnings = [f"The file {fault}." for fault in song.recording.faults]
        facts = {"digest": content, "duration": song.duration, "warnings": warnings}
        return JSONResponse({"id": key, "band": A_BAND in hints} | facts)

    def spectrogram(self, request: Request) -> Response:
        spectra = self.analysis(request).spectra
        blocks = (spectra[n : n + BLOCK] for n in range(0, len(spectra), BLOCK))
        levels, start, step = spectrogram(blocks, _COLUMNS)
        headers = {"X-Start": str(start), "X-Step": str(step)}
        return Response(levels[::-1].tobytes(), 200, headers, "application/octet-stream")

    def sound(self, request: Request) -> Response:
        return FileResponse(self.song(request).playable())

    def notes(self, request: Request) -> Response:
        return JSONResponse(list(self._notes(request)))

    def piece(self, request: Request) -> Response:
        return Response(piece_json(self._notes(request)), media_type="application/json")

    def partials(self, request: Request) -> Response:
        midi, onset, offset = (number(request, name) for name in ("midi", "onset", "offset"))
        analysis = self.analysis(request)
        return JSONResponse(describe_note(analysis, round(midi), onset, offset))

    def midi(self, request: Request) -> Response:
        writer = choose_writer(self.adjusted(request), Notes, ".mid")
        return Response(written(writer, self._notes(request), ".mid"), media_type="audio/midi")

    def recipe(self, request: Request) -> Response:
        return Response(self.adjusted(request).to_yaml(), media_type="application/yaml")

    def _prepare(self, key: str, song: Song) -> None:
        arguments = self.recipes, lambda: list(self.songs)[-1] == key
        threading.Timer(_HEAD_START, song.prepare, arguments).start()

    def song(self, request: Request) -> Song:
        if (song := self.songs.get(request.path_params["song"])) is None:
            raise HTTPException(404, "The studio no longer holds this recording; open it again.")
        return song

    def _name(self, request: Request) -> str:
        if (name := request.query_params.get("recipe", next(iter(self.recipes)))) in self.recipes:
            return name
        raise RecipeError(f"There is no such recipe; choose from {', '.join(self.recipes)}.")

    def adjusted(self, request: Request, *, refined: bool = True) -> Recipe:
        """The chosen recipe with the sliders' values, and if `refined` the page's refiners."""
        given = [name for name in _SETTINGS if name in request.query_params]
        settings = {f"decoder.{name}": number(request, name) for name in given}
        added = [name for name in _REFINERS if refined and name in words(request, "refiners")]
        order = (*_REFINERS, "beats", "key", "parts", "quantize")
        return self.recipes[self._name(request)].set(settings).with_refiners(added, order)

    def analysis(self, request: Request, song: Song | None = None) -> Analysis:
        name = self._name(request)
        song = song or self.song(request)
        return song.finished(name) or song.analysis(name, self.recipes[name])

    def _notes(self, request: Request) -> Notes:
        name = self._name(request)  # the user's choice, which stops the work on any other
        analysis = self.song(request).analysis(name, self.recipes[name])
        return analysis.notes(self.adjusted(request))


def _formats(recipe: Recipe) -> list[dict[str, str]]:
    """What `mirost convert` writes, but for a second name of MIDI or MusicXML."""
    formats: dict[str, str] = {}
    for first, *_ in recipe.registry.offers("writer").values():
        if issubclass(Notes, getattr(first.value, "takes", ())):
            for extension in getattr(first.value, "extensions", ()):
                formats.setdefault(extension, (first.value.__doc__ or "").partition("\n")[0])
    kept = (extension for extension in formats if extension not in (".midi", ".xml"))
    return [{"extension": extension, "description": formats[extension]} for extension in kept]


def check_size(size: int) -> None:
    if size > MAX_MEGABYTES * 10**6:
        raise HTTPException(
            413, f"The file is over the studio's limit of {MAX_MEGABYTES} MB; save it as FLAC."
        )
