"""Turns the `document.typ` of a folder into its `document.pdf`. It is run as a script.

typst keeps the memory of the largest document that it has set, so it does not run in the server.
"""

import sys
from pathlib import Path


def typeset(folder: Path) -> None:
    import pylopdf_fonts_zh_tw
    import typst

    typst.compile(
        folder / "document.typ",
        folder / "document.pdf",
        root=folder,
        font_paths=[pylopdf_fonts_zh_tw.sans_path().parent],
        ignore_system_fonts=True,
        pdf_tags=False,  # they make a file of long tables over ten times as large
    )


if __name__ == "__main__":
    typeset(Path(sys.argv[1]))
