"""Each stage here has one fault, and the check must name it."""

import itertools

import numpy as np
import pytest

from mirost import Activations, MirostError, Notes, RecipeError, Signal, Spectra, Templates
from mirost.testing import check_stage

COUNTER = itertools.count(1)
AXIS = np.arange(1.0, 9)


def frontend(call, **attributes):
    return type("Bad", (), {"rate": 8000, "size": 8, "hop": 4, "__call__": call, **attributes})


def unmixer(solve):
    return lambda problem: lambda spectra: solve(spectra.values[: len(problem.templates.names)])


def stage(call, **attributes):
    return type("Bad", (), {"takes": Notes, "extensions": (".x",), "__call__": call, **attributes})


def in_place(source, target):
    source -= source[-1]
    return source[:, None] - target


def one_buffer():
    buffers = {}

    def solve(values):
        return np.abs(
            values, out=buffers.setdefault("only", np.empty((73, 6)))[:, : values.shape[1]]
        )

    return unmixer(solve)


def fails_on_blank(values):
    return values * (1 // int(values.any()))


def lenient(path):
    if not path.exists():
        raise MirostError("missing")
    return [Spectra(np.ones((8, 1)), AXIS, "Hz")]


FAULTS = [
    ("reader", lambda path: 3, "open the source as a Signal or as blocks"),
    ("reader", lambda path: [Spectra(np.ones((8, 1)), AXIS[::-1], "Hz")], "axis steps down"),
    ("reader", lambda path: Signal(lambda rate: iter([np.zeros(rate)])), "but gave float64"),
    ("reader", lambda path: Signal(lambda rate: iter([np.zeros(99, "f4")])), "rate that is asked"),
    ("reader", lambda path: path.read_bytes() and lenient(path), "missing .* FileNotFoundError"),
    ("reader", lenient, "empty with a MirostError, but accepted it"),
    ("frontend", frontend(lambda _, x: x, hop=0.5), "its hop is 0.5"),
    ("frontend", frontend(lambda _, x: x), "give Spectra, but gave a ndarray"),
    ("frontend", frontend(lambda _, x: Spectra(x, AXIS, "Hz")), "a row for each position"),
    ("frontend", frontend(lambda _, x: Spectra(np.log(x.T**2), AXIS, "Hz")), "for silence"),
    ("frontend", frontend(lambda _, x: Spectra(x.T - x.mean(), AXIS, "Hz")), "whichever block"),
    ("cost", lambda source, target: target[:, None] - source, "a row for each source"),
    ("cost", lambda source, target: np.sqrt(source[:, None] - target), "but gave NaN"),
    ("cost", lambda source, target: source[:, None] * target * next(COUNTER), "each time"),
    ("cost", lambda source: source, "take two arrays of positions, but raised TypeError"),
    ("cost", in_place, "leave its input as it is"),
    ("cost", lambda source, target, *, scale: 0, "built from its options.*needs the option"),
    ("dictionary", lambda like, read: np.ones((3, 3)), "give Templates"),
    ("dictionary", lambda like, read: Templates(like.values[:, :2], "aa"), "repeats 'a'"),
    ("dictionary", lambda like, read: Templates(like.values[:, :3], "ab"), "column for each name"),
    ("dictionary", lambda like, read: Templates(like.values[:, :2], "ab", AXIS), "finite position"),
    ("unmixer", lambda problem: np.ones(3), "return a solver, but returned a ndarray"),
    ("unmixer", unmixer(lambda values: values.T), "a row for each target"),
    ("unmixer", unmixer(lambda values: values * np.nan), "finite activations"),
    ("unmixer", unmixer(lambda values: {"values": values, "x": values.T}), "each layer"),
    ("unmixer", unmixer(lambda values: values.cumsum(axis=1)), "whichever block"),
    ("unmixer", unmixer(fails_on_blank), "solve blank spectra"),
    ("unmixer", one_buffer(), "keep no state"),
    ("decoder", lambda blocks: None, "return a result"),
    ("decoder", lambda blocks: next(blocks).values.sum(), "however the activations are cut"),
    ("evaluator", lambda reference, estimate: {}, "the attribute 'takes'"),
    ("evaluator", stage(lambda *_: {"f1": float("nan")}), "but gave 'f1': nan"),
    ("evaluator", stage(lambda *_: {"f1": 1}, takes=str), "takes str and not Notes"),
    ("writer", stage(lambda *_: None, extensions=("csv",)), "with their dots"),
    ("writer", stage(lambda *_: None, extensions=".csv"), "with their dots"),
    ("writer", stage(lambda *_: None), "left no such file"),
    ("writer", stage(lambda _, result, path: result.values, takes=Activations), "AttributeError"),
]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("kind", "broken", "words"), FAULTS)
def test_the_failure_names_the_promise(kind, broken, words):
    with pytest.raises(AssertionError, match=f"^The {kind} '.*' must .*{words}"):
        check_stage(kind, broken)


def test_a_ready_stage_is_checked_on_given_spectra():
    class Smooth:
        context = (1, 1)

        def __call__(self, spectra):
            return spectra.values[:2, :-2] + spectra.values[:2, 2:]

    class Unmixer:
        def __call__(self, problem):
            return Smooth()

    recipe = {"dictionary": lambda like, read: Templates(np.eye(8, 2), ["a", "b"])}
    source = Spectra(np.arange(80.0).reshape(8, 10), AXIS, "eV")
    check_stage("unmixer", Unmixer(), recipe=recipe, source=source)
    Smooth.context = (1, 0)
    with pytest.raises(AssertionError, match="a column for each sample"):
        check_stage("unmixer", Unmixer(), recipe=recipe, source=source)


def test_a_wrong_call_is_not_blamed_on_the_stage():
    with pytest.raises(RecipeError, match="did you mean 'cost'"):
        check_stage("costs", "harmonic")
    with pytest.raises(RecipeError, match="did you mean 'harmonic'"):
        check_stage("cost", "harmonik")
