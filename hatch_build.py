"""Build hook: a wheel carries compiled translations, and git does not."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileTranslations(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # Run by path: importing `config` needs the dependencies, which a build does not have.
        module = runpy.run_path(str(Path(self.root, "config", "translations.py")))
        module["compile_stale"]()
