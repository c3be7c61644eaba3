"""Descriptions of stages for people, drawn from their signatures and docstrings."""

from __future__ import annotations

import inspect
import json
import re
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from mirost.core import options
from mirost.core.hooks import STAGE_HOOKS
from mirost.core.registry import Offer, Registry

_SIGNS = {"ge": ">=", "gt": ">", "le": "<=", "lt": "<"}


class Option(NamedTuple):
    name: str
    type: str
    default: str
    meaning: str


class Stage(NamedTuple):
    kind: str
    name: str
    plugin: str
    summary: str
    description: str
    options: list[Option]


def describe_stages(registry: Registry) -> list[Stage]:
    """Every stage. An option's meaning is its line under "Options:" in the docstring."""
    return [
        _describe(kind, name, offer)
        for kind in STAGE_HOOKS
        for name, offers in registry.offers(kind).items()
        for offer in offers
    ]


def _describe(kind: str, name: str, offer: Offer) -> Stage:
    description, _, listed = (inspect.getdoc(offer.value) or "").partition("Options:\n")
    meanings = dict(re.findall(r"^    (\w+): (.*(?:\n     .*)*)", listed, re.MULTILINE))
    types = options.types_of(offer.value)
    described = [
        Option(
            option,
            _spell(types[option]),
            "required" if p.default is options.REQUIRED else json.dumps(p.default, default=str),
            " ".join(meanings.get(option, "").split()),
        )
        for option, p in options.parameters(offer.value).items()
    ]
    summary = " ".join(description.partition("\n\n")[0].split())
    return Stage(kind, name, offer.plugin, summary, description.strip(), described)


def _spell(annotation: Any) -> str:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        bounds = [f"{_SIGNS[name]} {limit:g}" for name, limit in options.bounds(annotation).items()]
        return f"{_spell(parts[0])} {', '.join(bounds)}".strip()
    if origin is Literal:
        return " or ".join(map(str, parts))
    if origin in (Union, UnionType):
        return " or ".join(map(_spell, parts))
    if origin is not None:
        inner = [_spell(part) for part in parts if part is not ...]
        return f"{'mapping' if hasattr(origin, 'keys') else 'list'} of {', '.join(inner)}"
    return "null" if annotation is NoneType else getattr(annotation, "__name__", "any").lower()
