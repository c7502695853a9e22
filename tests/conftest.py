import pytest
from hypothesis import settings

from tests.support import run_cli

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def mca(tmp_path):
    """Run the real command in a scratch folder."""
    return lambda *args, **options: run_cli(*args, cwd=tmp_path, **options)
