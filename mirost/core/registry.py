"""Everything that a set of plugins offers, by kind and name."""

from __future__ import annotations

import pkgutil
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import pluggy

from mirost.core.hooks import STAGE_HOOKS, Hooks
from mirost.core.plugin_files import import_file
from mirost.core.reserved import is_reserved
from mirost.errors import MirostError, MirostWarning, RecipeError, suggest

if TYPE_CHECKING:
    from mirost.core.choice import Choice

_KINDS = {hook: kind for kind, hook in STAGE_HOOKS.items()}
_KINDS |= {"mirost_recipes": "recipe", "mirost_tables": "table"}


class Offer(NamedTuple):
    """What a plugin has `given`: a stage, the "module:name" of one, or a recipe's path."""

    plugin: str
    given: Any

    @property
    def value(self) -> Any:
        """The stage or the path. A stage that is given by name is imported only now."""
        if not isinstance(self.given, str):
            return self.given
        try:
            return pkgutil.resolve_name(self.given)
        except (ImportError, AttributeError, ValueError) as error:
            raise RecipeError(
                f"The plugin {self.plugin} offers {self.given}, which cannot be imported ({error})."
            ) from None


class Registry:
    """Stages and recipes. The kinds are a recipe's keys, such as "cost", and "recipe"."""

    def __init__(self) -> None:
        self._added: list[tuple[str, str, str, Any]] = []  # plugin, kind, name and value
        self._built_in: dict[str, Callable[[], object]] = {}
        self._offers: dict[str, dict[str, list[Offer]]] = {}

    def add_built_in(self, kind: str, load: Callable[[], object]) -> None:
        """Take in mirost's own plugin of one kind. It is loaded when that kind is asked for."""
        self._built_in[kind], self._offers = load, {}

    def add(self, name: str, load: Callable[[], object]) -> None:
        """Take in the plugin that `load` returns. If it is broken, warn once and go on without."""
        try:
            offers = _collect(load())
        except (Exception, SystemExit) as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            warnings.warn(f"The plugin {name} is left out ({cause}).", MirostWarning, stacklevel=2)
            return
        self._added += [(name, *offer) for offer in offers]
        self._offers = {}

    def add_installed(self) -> None:
        """Take in every plugin of the entry-point group ``mirost``."""
        from importlib.metadata import entry_points

        for entry in sorted(entry_points(group="mirost"), key=lambda entry: entry.name):
            self.add(entry.name, entry.load)

    def add_file(self, path: Path) -> None:
        """Take in a Python file as a plugin."""
        if not path.is_file() or path.suffix.lower() != ".py":
            raise RecipeError(f"The plugin {path} is not an existing .py file; check the path.")
        self.add(str(path), lambda: import_file(path))

    def offers(self, kind: str) -> Mapping[str, list[Offer]]:
        """Each name of a kind, in the order of arrival, with all who offer it."""
        if kind not in self._offers:
            own = _collect(self._built_in[kind]()) if kind in self._built_in else []
            found: dict[str, list[Offer]] = defaultdict(list)
            for plugin, offered, name, value in [*(("mirost", *one) for one in own), *self._added]:
                # The same plugin may come twice, installed and by hand.
                if offered == kind and all(value != one.given for one in found[name]):
                    if not is_reserved(kind, name):
                        found[name] = [one for one in found[name] if one.plugin != "mirost"]
                    found[name].append(Offer(plugin, value))
            self._offers[kind] = dict(found)
        return self._offers[kind]

    def each(self, kind: str) -> Iterator[Any]:
        """The stages of a kind in the order of arrival. Each is imported when its turn comes."""
        return (offers[0].value for offers in self.offers(kind).values())

    def classes(self, kind: str, beside: Choice | None = None) -> dict[str, Any]:
        """Each stage of a kind by its name. Those of the plugin that offers `beside` come first."""
        everyone = {name: offers[0].value for name, offers in self.offers(kind).items()}
        return everyone if beside is None else self.kin(beside, kind) | everyone

    def kin(self, choice: Choice, kind: str) -> dict[str, Any]:
        """The stages of a kind that come from the same plugin as a chosen stage."""
        plugins = [offer.plugin for offer in self.offers(choice.kind).get(choice.name, ())]
        firsts = {name: offers[0] for name, offers in self.offers(kind).items()}
        return {name: offer.value for name, offer in firsts.items() if offer.plugin in plugins}

    def table(self, name: str) -> dict[str, Any]:
        """The entries that all plugins add to a table. Of two with one name, the later counts."""
        offers = self.offers("table").get(name, ())
        return {key: entry for offer in offers for key, entry in offer.value.items()}

    def find(self, kind: str, name: str) -> Any:
        """The one thing of that kind and name."""
        offers = self.offers(kind).get(name.lower())
        if not offers:
            raise RecipeError(f"There is no {kind} '{name}'; {suggest(name, self.offers(kind))}")
        if len(offers) > 1:
            plugins = " and ".join(offer.plugin for offer in offers)
            raise RecipeError(
                f"The {kind} '{name}' is offered by both {plugins}; rename or remove one."
            )
        return offers[0].value


def _collect(plugin: object) -> list[tuple[str, str, Any]]:
    manager = pluggy.PluginManager("mirost")
    manager.add_hookspecs(Hooks)
    manager.register(plugin)
    if not (callers := manager.get_hookcallers(plugin)):
        raise MirostError("it has no function marked with @mirost.hookimpl")
    offers = []
    for caller in callers:
        if (hook := caller.name) not in _KINDS:
            if all(one.optionalhook for one in caller.get_hookimpls()):
                continue  # a hook of a later release
            raise MirostError(f"there is no hook {hook}; {suggest(hook, _KINDS)}")
        for offered in caller():
            for name, value in offered.items():
                if _KINDS[hook] == "recipe":
                    value = Path(value)
                elif _KINDS[hook] == "table":
                    value = dict(value)
                elif not (callable(value) or (isinstance(value, str) and ":" in value)):
                    raise MirostError(f"its {_KINDS[hook]} '{name}' is not a class or a function")
                offers.append((_KINDS[hook], name.lower(), value))
    return offers
