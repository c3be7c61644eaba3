"""The routes for correcting. The page sends the notes that it shows, and keeps the state."""

from __future__ import annotations

import functools
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from mirost.core.output import choose_writer
from mirost.errors import MirostError
from mirost.notes import Notes
from mirost.notes.status import EXTRA, MISSING
from mirost.notes.ticks import QUARTER
from mirost.readers.audio import open_recording
from mirost.sound.separation import split_notes
from mirost.studio.arranging import arrange, open_strings
from mirost.studio.charts import describe_chord, lead_sheet
from mirost.studio.drawing import fit_note
from mirost.studio.engraving import engrave
from mirost.studio.heads import find_heads, labelled
from mirost.studio.hints import find_hints
from mirost.studio.pieces import import_piece, piece_json, read_piece, written
from mirost.studio.requests import number, with_body, words
from mirost.studio.routes import Studio
from mirost.studio.store import load_edits, save_edits
from mirost.writers.musicxml.layout import lay_out_bars

_JSON = "application/json"
_LEAD, _RING = 0.2, 0.5  # seconds that are separated before and after the selected notes


class Editor:
    """Routes on the songs that the `studio` holds, which can be compared with a `score`."""

    def __init__(self, studio: Studio, score: Path | None = None) -> None:
        self.studio, self.written = studio, score
        on_notes = (
            self.hints,
            self.mistakes,
            self.bars,
            self.chords,
            self.players,
            self.alone,
            self.score,
            self.export,
        )
        self.routes = [
            *(
                Route(f"/songs/{{song}}/{r.__name__}", with_body(r), methods=["POST"])
                for r in on_notes
            ),
            Route("/songs/{song}/fit", self.fit),
            Route("/chord", self.chord),
            Route("/import", with_body(self.read), methods=["POST"]),
            Route("/edits/{digest}", self.load),
            Route("/edits/{digest}", with_body(self.save), methods=["PUT"]),
        ]

    def load(self, request: Request) -> Response:
        return Response(load_edits(request.path_params["digest"]) or "null", media_type=_JSON)

    def save(self, request: Request, body: bytes) -> Response:
        digest, keep = request.path_params["digest"], _flag(request, "keep")
        return JSONResponse(
            {"notice": save_edits(digest, body, words(request, "after"), keep=keep)}
        )

    def read(self, request: Request, body: bytes) -> Response:
        notes = import_piece(self.studio.loaders, body, request.query_params.get("extension", ""))
        return Response(piece_json(notes), media_type=_JSON)

    def hints(self, request: Request, body: bytes) -> Response:
        analysis, notes = self.studio.analysis(request), read_piece(body)
        recipe = self.studio.adjusted(request, refined=False)
        faint, doubts = find_hints(
            notes,
            lambda settings: analysis.notes(recipe.set(settings)),
            recipe.options("decoder")["sensitivity"],
            analysis.activations,
        )
        rows = _rows(notes)
        listed = [rows[row] | {"reason": reason} for row, reason in doubts]
        return JSONResponse({"faint": _rows(faint), "doubts": listed})

    def mistakes(self, request: Request, body: bytes) -> Response:
        """Hints from the score: its missing notes as the faint ones, and extra ones as doubts."""
        if self.written is None:
            raise MirostError("There is no score to compare with; start the studio with --score.")
        align = {"name": "align", "score": str(self.written)}
        aligned = self._refined(request, read_piece(body), [align])
        missing, extra = (aligned[aligned.columns["status"] == one] for one in (MISSING, EXTRA))
        return JSONResponse(
            {
                "faint": [note._asdict() for note in missing],
                "doubts": [note._asdict() | {"reason": "Not in the score."} for note in extra],
                "reason": "In the score, but not played.",
            }
        )

    def fit(self, request: Request) -> Response:
        query = request.query_params
        midi = round(np.clip(number(request, "midi"), 0, 127)) if "midi" in query else None
        taken = [midi for midi in range(128) if str(midi) in words(request, "taken")]
        activations, time = self.studio.analysis(request).activations, number(request, "time")
        return JSONResponse(
            fit_note(activations, time, midi, query.get("part", ""), taken)._asdict()
        )

    def bars(self, request: Request, body: bytes) -> Response:
        beats = {"name": "beats", "metre": request.query_params.get("metre") or None}
        tempo = {"tempo": number(request, "tempo")} if "tempo" in request.query_params else {}
        notes = self._refined(request, read_piece(body), [beats | tempo, "key"])
        return Response(piece_json(notes[:0]), media_type=_JSON)

    def alone(self, request: Request, body: bytes) -> Response:
        """The recording of the notes whose column "chosen" is true."""
        notes, song = read_piece(body), self.studio.song(request)
        chosen = np.broadcast_to(notes.columns.get("chosen", True), len(notes)).astype(bool)
        start = float(np.clip(notes.onset[chosen].min(initial=np.inf) - _LEAD, 0, song.duration))
        end = float(np.clip(notes.offset[chosen].max(initial=0) + _RING, start, song.duration))
        if start == end:
            raise MirostError("None of these notes lies within the recording; select others.")
        recording, blocks = (
            open_recording(song.playable()),
            [self.studio.analysis(request).activations],
        )
        pieces = split_notes(blocks, recording, notes[chosen], notes[~chosen], start, end)
        with soundfile.SoundFile(
            wav := io.BytesIO(), "w", round(recording.rate), recording.channels, format="WAV"
        ) as file:
            for piece in pieces:
                file.write(piece.part)
        return Response(wav.getvalue(), headers={"X-Start": str(start)}, media_type="audio/wav")

    def score(self, request: Request, body: bytes) -> Response:
        notes, musicxml = self._converted(request, read_piece(body), ".musicxml")
        assert notes.beats is not None
        bars = lay_out_bars(notes, notes.beats)
        starts = notes.beats.to_seconds([bar.shown / QUARTER for bar in bars]).clip(0).tolist()
        # The page sends a few bars, which should have the numbers that they have in the roll.
        first_bar = int(np.sum(notes.beats.downbeats <= starts[0] + 0.01))
        width = float(np.clip(number(request, "width"), 200, 2000))
        systems = engrave(labelled(musicxml, notes, bars, first_bar), width)
        return JSONResponse(
            [
                {"start": starts[min(n, len(starts) - 1)], "svg": svg, "heads": find_heads(svg)}
                for n, svg in systems
            ]
        )

    def chords(self, request: Request, body: bytes) -> Response:
        notes = self._refined(request, read_piece(body), ["beats", "key", "chords"])
        return Response(piece_json(notes[:0]), media_type=_JSON)

    def chord(self, request: Request) -> Response:
        return JSONResponse(describe_chord(request.query_params.get("name", "")))

    def players(self, request: Request, body: bytes) -> Response:
        notes = self._arranged(request, read_piece(body).replace(bend=None))
        piece = json.loads(piece_json(notes))
        return JSONResponse({"piece": piece, "strings": open_strings(notes)})

    def export(self, request: Request, body: bytes) -> Response:
        extension, notes = request.query_params.get("extension", ""), read_piece(body)
        if _flag(request, "leadsheet"):
            notes = lead_sheet(notes, functools.partial(self._refined, request))
        notes = self._arranged(request, notes)
        snapping = ["beats", "key", "quantize"] * _flag(request, "quantize")
        _, data = self._converted(request, notes, extension, snapping)
        return Response(data, media_type="application/octet-stream")

    def _arranged(self, request: Request, notes: Notes) -> Notes:
        options: dict[str, Any] = {"names": words(request, "instruments")}
        if tuning := request.query_params.get("tuning"):
            options["tuning"] = tuning
        if "capo" in request.query_params and (capo := round(number(request, "capo"))):
            options["capo"] = capo
        refine = functools.partial(self.studio.analysis(request).refined, heard=False)
        return arrange(notes, options, refine)

    def _converted(
        self, request: Request, notes: Notes, extension: str, refiners: Sequence[str] = ()
    ) -> tuple[Notes, bytes]:
        writer = choose_writer(self.studio.adjusted(request), Notes, extension)
        if getattr(writer, "title", "") is None:  # or it would take the scratch file's name
            writer.title = request.query_params.get("title", "")  # type: ignore[attr-defined]
        notes = self._refined(request, notes, [*refiners, *getattr(writer, "refiners", ())])
        return notes, written(writer, notes, extension)

    def _refined(self, request: Request, notes: Notes, refiners: Sequence[Any]) -> Notes:
        """After only these refiners: the recipe's own have had their turn before the edits."""
        return self.studio.analysis(request).refined(notes, refiners) if refiners else notes


def _rows(notes: Notes) -> list[dict[str, Any]]:
    return json.loads(piece_json(notes.replace(bend=None)))["notes"]


def _flag(request: Request, name: str) -> bool:
    return request.query_params.get(name) == "true"
