import pytest


@pytest.fixture
def saved(tmp_path):
    def save(capture):
        (tmp_path / "capture").write_bytes(capture)
        return tmp_path / "capture"
    return save
