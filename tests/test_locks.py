import os
import re
import runpy
import shutil
import zipfile
from pathlib import Path

import pytest

from tests.conftest import absent

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("lock", sorted(ROOT.glob("*.lock")), ids=lambda path: path.name)
def test_a_lock_holds_pins_and_no_address(lock):
    pin = re.compile(r"[a-z0-9-]+==[\w.]+( ; [\w .'<>=!()]+)?")
    assert [line for line in lock.read_text().splitlines() if not pin.fullmatch(line)] == []


def test_the_check_of_wheels_names_each_host_that_lacks_one(tmp_path):
    uv = shutil.which("uv", path=os.pathsep.join([*os.get_exec_path(), str(ROOT / ".uv/bin")]))
    if not uv:
        absent("no uv: run make install")
    for tag in (
        "cp311-abi3-manylinux2014_x86_64.manylinux2014_aarch64.macosx_11_0_arm64.win_amd64",
        "cp311-cp311-macosx_10_9_x86_64",
    ):
        with zipfile.ZipFile(tmp_path / f"sample-1-{tag}.whl", "w") as wheel:
            wheel.writestr(
                "sample-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: sample\nVersion: 1"
            )
    (lock := tmp_path / "sample.lock").write_text(f"--no-index\n--find-links {tmp_path}\nsample==1")
    script = runpy.run_path(str(ROOT / "scripts/check_wheels.py"))
    with pytest.raises(SystemExit) as raised:
        script["main"](uv, str(lock))
    named = re.findall(r"(?m)^Python (\S+) on (\S+):", raised.value.code)
    assert named == [(python, "x86_64-apple-darwin") for python in script["PYTHONS"][1:]]
