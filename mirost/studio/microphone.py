"""The page's microphone: 16-bit samples come in on a WebSocket, and events go back."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from anyio import from_thread, to_thread
from starlette.websockets import WebSocket, WebSocketDisconnect, WebSocketState

from mirost.core.recipe import Recipe
from mirost.core.registry import Registry
from mirost.errors import MirostError
from mirost.live.listener import Listener
from mirost.live.raw import decode_raw
from mirost.studio.requests import number


async def listen(registry: Registry, socket: WebSocket) -> None:
    """Answer with lists of (time, MIDI number, velocity), or with a sentence about a fault."""

    def chunks() -> Iterator[bytes]:
        while data := from_thread.run(socket.receive).get("bytes"):
            yield data

    def send(message: object) -> None:
        if socket.client_state is WebSocketState.CONNECTED:
            from_thread.run(socket.send_json, message)

    def work() -> None:
        try:
            listener = Listener(Recipe.load("live", registry))
            pieces = decode_raw(chunks(), "s16", 1)
            for events in filter(None, listener.listen(pieces, number(socket, "rate"))):
                send(events)
        except MirostError as error:
            send(str(error))

    await socket.accept()
    with suppress(WebSocketDisconnect):
        await to_thread.run_sync(work)
        if socket.client_state is WebSocketState.CONNECTED:
            await socket.close()
