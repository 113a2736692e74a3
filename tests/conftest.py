import os
import subprocess
import sys

import pytest
from hypothesis import settings
from typer.testing import CliRunner

from optolife.cli.app import app

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture
def write_case(tmp_path):
    def write(text, name="case.toml"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run the command in an empty folder. An exception that would reach the user as a traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture(scope="session")
def opengl():
    draw = "import pyvista as p; q = p.Plotter(off_screen=True); q.add_mesh(p.Cube()); q.screenshot(return_img=True)"
    if not os.environ.get("CI") and subprocess.run([sys.executable, "-c", draw], capture_output=True).returncode:
        pytest.skip("there is no OpenGL here")
