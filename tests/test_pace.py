from tests.pace import SLOWEST_FILES


def test_the_files_to_start_first_exist(pytestconfig):
    assert [name for name in SLOWEST_FILES if not (pytestconfig.rootpath / name).is_file()] == []
