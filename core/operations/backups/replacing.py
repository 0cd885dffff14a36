"""An archive that is about to be replaced may be the last copy of something."""

import hashlib
import os
import shutil
from pathlib import Path

from core.files import whole_file
from core.operations.backups import archive
from core.operations.backups.archive import BackupError, Manifest


def spare(path: Path, new: Manifest) -> Path | None:
    """Refuse to replace the archive at `path`, or keep it under the name returned, if need be."""
    earlier = archive.manifest_at(path)
    if earlier is None:
        return None
    if earlier.has_records and not new.has_records:
        raise BackupError(
            f"{path} holds records and this installation has none, so it is not replaced. "
            "Check CAISSON_HOME and DATABASE_URL."
        )
    lost = sorted(set(new.missing).intersection(earlier.files.values()))
    if not lost:
        return None
    # Named after what it saves, so that a week's archives with the same lost photo leave one.
    kept = path.with_name(f"kept-{hashlib.sha256(''.join(lost).encode()).hexdigest()[:12]}.zip")
    if not kept.exists():
        try:
            os.link(path, kept)
        except OSError:  # a file system with no hard links
            with path.open("rb") as source, whole_file(kept, mode=0o600) as copy:
                shutil.copyfileobj(source, copy)
    return kept
