"""The recording and notes that the command was given. The page opens them like dropped files."""

from __future__ import annotations

from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from mirost.api.saved import read_notes
from mirost.errors import MirostError
from mirost.readers.audio import open_recording
from mirost.readers.audio.files import STANDARD_INPUT
from mirost.studio.pieces import piece_json
from mirost.studio.routes import check_size
from mirost.studio.song import check_length

_BYTES = "application/octet-stream"


class Opening:
    """The files are checked at once, so that a mistake is told where the command was typed.

    With `insist`, the first recipe is used even if the edits were made with another. A `score`
    is what the recording is compared with.
    """

    def __init__(
        self,
        recording: Path,
        notes: Path | None = None,
        *,
        insist: bool = False,
        score: Path | None = None,
    ) -> None:
        if recording == STANDARD_INPUT or (recording.exists() and not recording.is_file()):
            raise MirostError(f"The studio opens one file, and {recording} is none; give a file.")
        check_length(open_recording(recording).duration or 0)
        try:
            check_size(recording.stat().st_size)
        except HTTPException as error:
            raise MirostError(error.detail) from None
        name = recording.name.encode(errors="replace").decode()
        self.facts = {"name": name, "notes": notes is not None, "recipe": insist}
        self.facts["score"], self.score = score is not None, score
        if score is not None:
            read_notes(score)
        self.routes = [Route("/opening", lambda _: FileResponse(recording, media_type=_BYTES))]
        if notes is not None:
            piece = piece_json(read_notes(notes, drums=True))
            self.routes.append(
                Route("/opening/notes", lambda _: Response(piece, media_type=_BYTES))
            )
