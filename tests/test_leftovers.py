"""What a kill, a damaged disk or a read-only install leaves behind does no harm."""

import os
import subprocess
import sys

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from optolife import cache_folder
from optolife.scratch import scratch_folder

WRITER = """
import sys, pathlib
from optolife.scratch import scratch_folder
with scratch_folder(pathlib.Path(sys.argv[1])) as scratch:
    (scratch / "half.csv").touch()
    print(flush=True)
    input()
"""


def test_a_killed_command_s_scratch_goes_with_the_next_and_a_live_one_s_stays(tmp_path):
    def left_after_writing():
        with scratch_folder(tmp_path):
            pass
        return len(list(tmp_path.rglob("half.csv")))

    command = [sys.executable, "-c", WRITER, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        assert left_after_writing() == 1
        writer.kill()
    assert left_after_writing() == 0
    assert not list(tmp_path.iterdir())


def test_scratch_with_no_lock_goes_once_it_is_old(tmp_path):
    for name in (".writing-old", ".writing-new", "users-own"):
        (tmp_path / name).mkdir()
    for name in (".writing-old", "users-own"):
        os.utime(tmp_path / name, (0, 0))
    with scratch_folder(tmp_path):
        pass
    assert sorted(path.name for path in tmp_path.iterdir()) == [".writing-new", "users-own"]


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(place=st.floats(0, 1, exclude_max=True), damage=st.binary(min_size=1, max_size=4))
def test_a_damaged_field_is_missing_or_right(tmp_path, place, damage):
    arrays, key = {"one": np.arange(5.0), "other": np.eye(2)}, "0" * 64
    cache_folder.write(tmp_path, key, arrays)
    path = tmp_path / f"{key}.npz"
    whole = path.read_bytes()
    start = int(place * len(whole))
    path.write_bytes(whole[:start] + damage + whole[start + len(damage) :])
    found = cache_folder.read(tmp_path, key) or {}
    assert all(np.array_equal(found[name], arrays[name]) for name in found.keys() & arrays.keys())


def test_a_loop_is_compiled_where_its_code_cannot_be_cached():
    """A function with no file has no cache folder, just as one in a read-only install has none."""
    script = "from optolife.compiled import compiled\nprint(compiled()(lambda x: 2 * x)(21))"
    assert subprocess.run([sys.executable, "-"], input=script, capture_output=True, text=True).stdout == "42\n"
