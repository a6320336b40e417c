import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from grader.paths import stored_secret


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTGRADE_DATA_DIR", str(tmp_path / "new" / "data"))
    return tmp_path / "new" / "data"


def test_racing_starts_agree_on_one_private_secret(folder):
    with ThreadPoolExecutor(8) as pool:
        (secret,) = set(pool.map(stored_secret, ["key"] * 8))
    assert secret != stored_secret("other")
    assert sorted(path.name for path in folder.iterdir()) == ["key", "other"]
    assert stat.S_IMODE((folder / "key").stat().st_mode) == 0o600
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_emptied_secret_is_an_error(folder):
    stored_secret("key")
    (folder / "key").write_text("")
    with pytest.raises(ValueError, match="is empty"):
        stored_secret("key")
