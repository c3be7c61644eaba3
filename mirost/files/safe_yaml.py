"""YAML as recipes need it: safe, bounded, and with the numbers and switches of YAML 1.2."""

from __future__ import annotations

import itertools
import re
from pathlib import PurePath
from typing import Any, ClassVar, NamedTuple

import yaml

from mirost.errors import RecipeError

MAX_DEPTH, MAX_VALUES, MAX_LETTERS = 20, 100_000, 10_000_000

# PyYAML follows YAML 1.1, where 1e3 is text, 010 is eight, 1:30 is ninety and "no" is false.
_SCALARS = {
    "null": r"~|null|none|",
    "bool": r"true|false",
    "int": r"[-+]?[0-9]+",
    "float": r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|[-+]?\.inf|\.nan"
    r"|[-+]?(?![1-9][0-9]{0,2},[0-9]{3}$)[0-9]+,[0-9]+",  # a comma that cannot mark thousands
}
_RESOLVERS = [
    (f"tag:yaml.org,2002:{tag}", re.compile(f"(?:{pattern})$", re.IGNORECASE))
    for tag, pattern in _SCALARS.items()
]
# Editors indent with tabs and web pages with no-break spaces, where YAML takes only spaces.
_SPACING = re.compile(r"(?:^|(?<=[:,]))[ \t\xa0]+|(?<![ \t\xa0])[ \t\xa0]+(?=#|$)", re.MULTILINE)


class _Size(NamedTuple):
    values: int
    letters: int
    depth: int


_ENDLESS = _Size(MAX_VALUES + 1, 0, 0)


class _Loader(yaml.SafeLoader):
    """Counts an alias as all that it stands for: a few lines of them can mean an endless text."""

    yaml_implicit_resolvers: ClassVar = {None: _RESOLVERS}  # type: ignore[misc]

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.values = self.letters = self.depth = 0
        self.sizes: dict[yaml.Node, _Size] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            node: Any = super().compose_node(parent, index)
            self._count(self.sizes.get(node, _ENDLESS))  # one without a size contains itself
            return node
        values, letters = self.values, self.letters
        self._count(_Size(1, len(getattr(self.peek_event(), "value", "")), 1))  # type: ignore[no-untyped-call]
        self.depth += 1
        node = super().compose_node(parent, index)
        self.depth -= 1
        inner = [] if node.id == "scalar" else node.value
        inner = itertools.chain(*inner) if node.id == "mapping" else inner
        depth = 1 + max((self.sizes[one].depth for one in inner), default=0)
        self.sizes[node] = _Size(self.values - values, self.letters - letters, depth)
        return node

    def _count(self, size: _Size) -> None:
        self.values, self.letters = self.values + size.values, self.letters + size.letters
        if self.depth + size.depth > MAX_DEPTH:
            raise yaml.YAMLError(f"it nests deeper than the limit of {MAX_DEPTH} levels")
        if self.values > MAX_VALUES:
            raise yaml.YAMLError(f"it holds more than the limit of {MAX_VALUES:,} values")
        if self.letters > MAX_LETTERS:
            raise yaml.YAMLError(f"it holds more than the limit of {MAX_LETTERS:,} characters")

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, value in node.value:
            if key.id != "scalar":
                raise yaml.MarkedYAMLError(None, None, "a key must be a name", key.start_mark)
            if key.tag.endswith(":int") and value.value == "":
                problem = "a comma splits a number in two; write decimals with a point"
                raise yaml.MarkedYAMLError(None, None, problem, key.start_mark)
            if (name := str(key.value).lower()) in seen:
                raise yaml.MarkedYAMLError(None, None, f"'{name}' is given twice", key.start_mark)
            seen.add(name)
        return super().construct_mapping(node, deep)


class _Dumper(yaml.SafeDumper):
    yaml_implicit_resolvers: ClassVar = {None: _RESOLVERS}  # type: ignore[misc]

    def ignore_aliases(self, data: Any) -> bool:
        return True


def _float(loader: Any, node: Any) -> float:
    node.value = node.value.replace(",", ".")
    return loader.construct_yaml_float(node)


_Loader.add_constructor("tag:yaml.org,2002:int", lambda _, node: int(node.value))
_Loader.add_constructor("tag:yaml.org,2002:float", _float)
_Dumper.add_multi_representer(PurePath, lambda dumper, path: dumper.represent_str(str(path)))
_Dumper.add_representer(None, lambda dumper, value: dumper.represent_str(repr(value)))


def load(text: str, subject: str) -> Any:
    """Parse YAML. `subject` names it at the start of an error's sentence."""
    step = min(map(len, re.findall(r"^ +(?=\w)", text, re.MULTILINE)), default=2)
    text = _SPACING.sub(lambda gap: gap[0].replace("\xa0", " ").expandtabs(min(step, 8)), text)
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise RecipeError(f"{subject} is not valid YAML at line {line}: {error.problem}.") from None
    except (yaml.YAMLError, ValueError, TypeError, LookupError, AttributeError) as error:
        raise RecipeError(f"{subject} cannot be read: {str(error).splitlines()[0]}.") from None


def dump(document: Any, *, ascii_only: bool = False) -> str:
    """YAML that `load` reads back. Objects that YAML cannot hold appear as their repr."""
    return yaml.dump(
        document,
        Dumper=_Dumper,
        sort_keys=False,
        default_flow_style=None,
        allow_unicode=not ascii_only,
        width=100,
    )
