"""The page's modules that need no browser have unit tests for Node, in page/."""

import shutil
import subprocess
from pathlib import Path

import pytest

NODE = shutil.which("node")


@pytest.mark.skipif(not NODE, reason="needs the program node")
@pytest.mark.parametrize(
    "file", sorted(Path(__file__).with_name("page").glob("*.test.mjs")), ids=lambda file: file.name
)
def test_in_node(file):
    done = subprocess.run([NODE, "--test", file], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
