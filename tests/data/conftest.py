import pytest

from mca_cli.data.formats.text import csv_read as reader
from mca_cli.data.open.open_source import open_source
from mca_cli.spec.data import DataSpec


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes as a file, and open it as a source."""

    def save(content, name="data.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return open_source(DataSpec(path, **options), "spec.yaml:1")

    return save


@pytest.fixture
def small_chunks(monkeypatch):
    """Make a small file take the path of a large one."""
    monkeypatch.setattr(reader, "CHUNK_BYTES", (64, 64))
