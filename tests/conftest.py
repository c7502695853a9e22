import pytest

from tests.support import run_cli


@pytest.fixture
def mca(tmp_path):
    """Run the real command in a scratch folder."""
    return lambda *args, **options: run_cli(*args, cwd=tmp_path, **options)
