"""Kombu's queue of files, mended: there, half a message ends the worker that reads it."""

import logging
import time
from pathlib import Path
from queue import Empty
from typing import Any
from uuid import uuid4

from kombu.transport import filesystem
from kombu.utils.json import dumps, loads

from core.files import replace_file

logger = logging.getLogger(__name__)


class Channel(filesystem.Channel):
    def _put(self, queue: str, message: dict[str, Any], **kwargs: Any) -> None:  # type: ignore[override]
        name = f"{time.time_ns()}_{uuid4()}.{queue}.msg"
        replace_file(Path(self.data_folder_out, name), dumps(message).encode())

    def _get(self, queue: str, timeout: float | None = None) -> dict[str, Any]:
        for path in sorted(Path(self.data_folder_in).glob(f"*.{queue}.msg")):
            try:
                content = path.read_bytes()
                path.unlink()  # it is the message of the one worker that can remove it
                return loads(content)
            except FileNotFoundError:
                continue
            except ValueError:
                logger.warning("A damaged message is dropped. Its job will be sent again.")
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
