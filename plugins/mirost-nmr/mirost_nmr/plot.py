"""The result as a picture."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from mirost import Activations, RecipeError
from mirost_nmr.proportions import only_mixture


class FitPlot:
    """The mixture and its fit, with their difference below and the proportions in the legend."""

    takes = Activations
    extensions = (".png", ".pdf", ".svg")

    def __call__(self, blocks: Iterator[Activations], path: Path) -> None:
        from matplotlib.figure import Figure

        result = only_mixture(blocks, path)
        if "fit" not in result.layers:
            raise RecipeError("There is no fit to plot; use the unmixer 'discard'.")
        ppm, mixture, fit = (result.layers[name][:, 0] for name in ("ppm", "mixture", "fit"))
        figure = Figure(figsize=(11, 6), layout="constrained")
        top, bottom = figure.subplots(2, sharex=True, height_ratios=(3, 1))
        top.plot(ppm, mixture, color="black", linewidth=0.8, label="mixture")
        top.plot(ppm, fit, color="tab:orange", linewidth=0.8, label="fit")
        shares = [*result.values[:, 0], result.layers["unexplained"][0]]
        for name, share in zip([*result.names, "unexplained"], shares, strict=True):
            top.plot([], [], " ", label=f"{share:z.1%}  {name}")
        for text in figure.legend(loc="outside right upper", frameon=False).get_texts():
            text.set_parse_math(False)
        top.set(ylabel="intensity")
        bottom.plot(ppm, mixture - fit, color="tab:blue", linewidth=0.8)
        bottom.set(xlabel="chemical shift (ppm)", ylabel="residual", xlim=(ppm[-1], ppm[0]))
        figure.savefig(path, dpi=150)
