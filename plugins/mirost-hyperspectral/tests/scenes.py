"""A small scene of known abundances, saved without any of the plugin's code."""

from pathlib import Path

import numpy as np

NAMES = ["leaf", "soil", "paint"]
NANOMETRES = np.arange(420.0, 980, 8)
SHAPE = (5, 7)
ABUNDANCES = np.random.default_rng(0).dirichlet([1, 1, 1], SHAPE).reshape(-1, 3).T
PLACE = "{UTM, 1, 1, 500000, 4000000, 30, 30, 33, North, WGS-84}"


def reflectance(nanometres):
    """Bands x materials."""
    x = np.asarray(nanometres, float)
    leaf = 0.05 + 0.45 / (1 + np.exp((715 - x) / 15)) + 0.08 * np.exp(-(((x - 550) / 30) ** 2))
    soil = 0.1 + (x - 400) / 2500 - 0.06 * np.exp(-(((x - 880) / 40) ** 2))
    paint = 0.15 + 0.4 * np.exp(-(((x - 480) / 45) ** 2))
    return np.column_stack([leaf, soil, paint])


def cube(shift=0.0):
    """Lines x samples x bands, from a sensor whose bands lie `shift` nm above their labels."""
    return (reflectance(NANOMETRES + shift) @ ABUNDANCES).T.reshape(*SHAPE, -1)


def braces(items):
    return "{" + ",\n ".join(map(str, items)) + "}"


def save_envi(values, name="scene.img", kind="<f4", interleave="bsq", **fields):
    """Returns the header. Underscores in the fields' names stand for spaces."""
    order = {"bsq": (2, 0, 1), "bil": (0, 2, 1), "bip": (0, 1, 2)}[interleave]
    stored = values.transpose(order).astype(kind).tobytes()
    Path(name).write_bytes(bytes(fields.get("header_offset", 0)) + stored)
    known = dict(zip(("lines", "samples", "bands"), values.shape, strict=True)) | {
        "data_type": {"i2": 2, "f4": 4, "f8": 5, "u2": 12}[kind[1:]],
        "byte_order": "<>".index(kind[0]),
        "interleave": interleave,
        "wavelength": braces(NANOMETRES),
    }
    lines = [f"{k.replace('_', ' ')} = {v}" for k, v in (known | fields).items() if v is not None]
    header = Path(name).with_suffix(".hdr")
    header.write_text("\n".join(["ENVI", "description = {lines = 99,\nbands = 1}", *lines, ""]))
    return header


def save_library(name, axis, values, names, label="wavelength"):
    np.savetxt(
        name, np.c_[axis, values], "%.7g", ",", header=",".join([label, *names]), comments=""
    )
    return Path(name)
