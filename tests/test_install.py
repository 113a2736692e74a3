import json
import subprocess
import sys
import venv

import pytest
from helpers import ROOT


@pytest.mark.slow
def test_a_wheel_works_outside_the_checkout(tmp_path):
    def call(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    call(sys.executable, "-m", "build", "--outdir", "dist", ROOT)
    venv.create(tmp_path / "fresh", with_pip=True)
    tools = tmp_path / "fresh" / "bin"
    call(tools / "pip", "install", "--constraint", ROOT / "constraints.txt", *tmp_path.glob("dist/*.whl"))
    call(tools / "optolife", "init", "xfp")
    assert "pads/outdoor" in call(tools / "optolife", "run", "xfp.toml", "--accuracy", "draft")
    results = json.loads((tmp_path / "out/xfp/results.json").read_text(encoding="utf-8"))
    assert {"sections-office.png", "report.html"} <= set(results["files"])
