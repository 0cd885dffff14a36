import pytest

from core.operations.backups import writing


@pytest.fixture(autouse=True)
def home(settings, tmp_path):
    """A home for this process that no other test has stored files or pulses in."""
    settings.CAISSON_HOME = tmp_path / "own"
    settings.MEDIA_ROOT = settings.CAISSON_HOME / "files"
    settings.CAISSON_HOME.mkdir()
    return settings.CAISSON_HOME


@pytest.fixture
def archive(transactional_db, tmp_path):
    """Makes a backup of the test's database. It sees only what is committed."""

    def make():
        writing.write(tmp_path / "backup.zip")
        return tmp_path / "backup.zip"

    return make
