"""Running an installation: backups, the first administrator, and the page of its health."""
