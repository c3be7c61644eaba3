"""Taking from a request only what was expected, and no more of it than there is room for."""

from __future__ import annotations

import functools
import math
import warnings
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any
from urllib.parse import quote

from anyio import to_thread
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection, Request
from starlette.responses import Response

from mirost.errors import MirostWarning, RecipeError
from mirost.studio.pieces import unnamed

MAX_NOTE_MEGABYTES = 64

_warned: ContextVar[list[str]] = ContextVar("warned")


def number(connection: HTTPConnection, name: str) -> float:
    """A finite number from the address's query."""
    try:
        if math.isfinite(value := float(connection.query_params[name])):
            return value
    except (KeyError, ValueError):
        pass
    raise RecipeError(f"The request needs a number for '{name}'.")


def words(request: Request, name: str) -> list[str]:
    """A list with commas from the address's query."""
    return list(filter(None, request.query_params.get(name, "").split(",")))


def with_body(
    route: Callable[[Request, bytes], Response],
) -> Callable[[Request], Awaitable[Response]]:
    """A route that is given the request's body, and runs on a thread.

    Under `relay_warnings`, its warnings go back in the header X-Warnings.
    """

    def check(size: int) -> None:
        if size > MAX_NOTE_MEGABYTES * 10**6:
            limit = f"the studio's limit of {MAX_NOTE_MEGABYTES} MB"
            raise HTTPException(413, f"The notes are over {limit}; use 'mirost convert'.")

    @functools.wraps(route)
    async def receive(request: Request) -> Response:
        check(int(request.headers.get("content-length", 0)))
        body = bytearray()
        async for chunk in request.stream():
            check(len(body) + len(chunk))
            body += chunk
        warned: list[str] = []
        _warned.set(warned)
        response = await to_thread.run_sync(route, request, bytes(body))
        response.headers["X-Warnings"] = quote(unnamed(" ".join(warned))[:1000], errors="replace")
        return response

    return receive


@contextmanager
def relay_warnings() -> Iterator[None]:
    """Keep mirost's warnings from the terminal, for the page whose request caused them."""
    usual = warnings.showwarning

    def show(message: Warning | str, *place: Any, **more: Any) -> None:
        if isinstance(message, MirostWarning):
            _warned.get([]).append(str(message))
        else:
            usual(message, *place, **more)

    with warnings.catch_warnings(action="always", category=MirostWarning):
        warnings.showwarning = show
        yield
