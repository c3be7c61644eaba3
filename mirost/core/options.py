"""A stage's options, read from its signature so that they are written only once."""

from __future__ import annotations

import functools
import importlib
import inspect
import numbers
import operator
from collections.abc import Callable, Mapping
from types import NoneType, SimpleNamespace, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from mirost.core.hooks import Factory
from mirost.errors import RecipeError

REQUIRED = inspect.Parameter.empty
StageOption = str | Mapping[str, Any] | Callable[..., Any] | None
StageClass = TypeVar("StageClass", bound=type)

_PLAIN = (numbers.Real, str)
_COMPARISONS = ("ge", "gt", "le", "lt")
_USUAL_HOMES = ("pathlib", "collections.abc", "typing", "annotated_types")


def parameters(factory: Factory) -> dict[str, inspect.Parameter]:
    """The keywords of a class's constructor, or the keyword-only arguments of a function."""
    kinds: list[object] = [inspect.Parameter.KEYWORD_ONLY]
    if inspect.isclass(factory):
        if factory.__init__ is object.__init__ and factory.__new__ is object.__new__:
            return {}  # parsing the signature of `object` would slow every start
        kinds.append(inspect.Parameter.POSITIONAL_OR_KEYWORD)
    return {p.name: p for p in inspect.signature(factory).parameters.values() if p.kind in kinds}


def types_of(factory: Factory) -> dict[str, Any]:
    """Each option's type: as annotated, or else that of a default that is a number or text."""
    function = inspect.unwrap(factory.__init__ if inspect.isclass(factory) else factory)
    scope = getattr(function, "__globals__", {})
    inferred: dict[type, object] = {bool: bool, int: int | float, float: float, str: str}
    return {
        name: _resolve(parameter.annotation, scope) or inferred.get(type(parameter.default), Any)
        for name, parameter in parameters(factory).items()
    }


def mentions(annotation: Any, *types: object) -> bool:
    """Whether an option's type is, or is built from, one of `types`."""
    return annotation in types or any(mentions(part, *types) for part in get_args(annotation))


def validate(factory: Factory, given: Mapping[str, Any], stage: str) -> dict[str, Any]:
    """All options of a stage: those given, checked, over the defaults. `stage` names it."""
    options = {name: parameter.default for name, parameter in parameters(factory).items()}
    for name, value in given.items():
        if type(value) is not type(options[name]) or value != options[name]:
            subject = f"The option '{name}' of {stage}"
            options[name] = _convert(value, types_of(factory)[name], subject)
    return options


def checked_options(stage: StageClass) -> StageClass:
    """Decorate a stage's class, so that it refuses wrong options outside a recipe too.

    Numbers, switches and texts are checked against the constructor's annotations.

    >>> mirost.frontends.Stft(overlap=1.5)
    Traceback (most recent call last):
    mirost.errors.RecipeError: The option 'overlap' of Stft cannot be 1.5; it should be less than 1.
    """
    construct = stage.__init__  # type: ignore[misc]

    @functools.wraps(construct)
    def check_then_construct(self: object, *arguments: Any, **given: Any) -> None:
        known = parameters(stage)
        plain = {name: v for name, v in given.items() if name in known and isinstance(v, _PLAIN)}
        valid = validate(stage, plain, type(self).__name__)
        construct(self, *arguments, **given | {name: valid[name] for name in plain})

    stage.__init__ = check_then_construct  # type: ignore[misc]
    return stage


def ready_stage(option: StageOption) -> Callable[..., Any] | None:
    """An option that a recipe has built into a stage, or that was given as one."""
    if option is None or callable(option):
        return option
    raise RecipeError(f"Outside a recipe, give the stage {option!r:.40} as an object, not by name.")


def build(factory: Factory, options: Mapping[str, Any]) -> Any:
    """The stage, ready to call."""
    return factory(**options) if inspect.isclass(factory) else functools.partial(factory, **options)


def bounds(annotation: Any) -> dict[str, Any]:
    """The limits of an `Annotated` number, by the name of their comparison, such as "ge"."""
    limits = getattr(annotation, "__metadata__", ())
    return {n: getattr(one, n) for one in limits for n in _COMPARISONS if hasattr(one, n)}


def _resolve(annotation: Any, scope: dict[str, Any]) -> Any:
    """An annotation as a type, or None. Its names may have been imported for type checkers only."""
    holder, missing = SimpleNamespace(__annotations__={"option": annotation}), dict[str, Any]()
    while annotation is not REQUIRED:
        try:
            return get_type_hints(holder, scope, missing, include_extras=True)["option"]
        except NameError as error:
            if not error.name or error.name in missing:
                break
            missing[error.name] = _usual_meaning(error.name)
        except (AttributeError, SyntaxError, TypeError):
            break
    return None


def _usual_meaning(name: str) -> Any:
    if name in _USUAL_HOMES:
        return importlib.import_module(name)
    modules = map(importlib.import_module, _USUAL_HOMES)
    return next((getattr(module, name) for module in modules if hasattr(module, name)), Any)


def _convert(value: Any, annotation: Any, subject: str) -> Any:
    # Importing pydantic adds a sixth to the run on a short recording, so plain values in range
    # are accepted here. Everything else, and every refusal, is left to pydantic.
    choices = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else ()
    sole = choices[0] if len(choices) == 2 and choices[1] is NoneType else annotation
    kind, *limits = get_args(sole) if hasattr(sole, "__metadata__") else (sole,)
    plain = kind in (int, float) and type(value) in (int, kind) and abs(value) < 1e300
    tests = [getattr(operator, name)(value, n) for name, n in bounds(sole).items() if plain]
    if (plain or kind is type(value) is str) and len(tests) == len(limits) and all(tests):
        return kind(value)

    import pydantic

    if isinstance(value, bool) and not mentions(annotation, bool, Any):
        raise RecipeError(f"{subject} cannot be {str(value).lower()}; it is not a switch.")
    config = pydantic.ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True)
    try:
        return pydantic.TypeAdapter(annotation, config=config).validate_python(value)
    except pydantic.ValidationError as error:
        reason = error.errors()[0]["msg"].replace("Input should", "it should")
        raise RecipeError(f"{subject} cannot be {value!r:.60}; {reason}.") from None
