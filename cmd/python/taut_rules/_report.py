"""The HTML report."""

import html
import os
from pathlib import Path


class Report:
    """One page that needs no server. A notebook shows it, and save() writes it to a file."""

    def __init__(self, page: str, height: int = 900) -> None:
        self.html = page
        self.height = height  # in a notebook, in pixels

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page, for any browser to open."""
        Path(path).write_bytes(self.html.encode())

    def __repr__(self) -> str:
        return f"<taut report of {len(self.html):,} characters; show it in a notebook, or call .save(path)>"

    def _repr_html_(self) -> str:
        # The sandbox keeps the page's script and style away from the notebook's.
        return (
            f'<iframe title="taut report" sandbox="allow-scripts allow-downloads" srcdoc="{html.escape(self.html)}"'
            f' style="width:100%;height:{self.height:d}px;border:0"></iframe>'
        )
