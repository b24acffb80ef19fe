"""The certificate and the page of a result. A notebook shows the page."""
from __future__ import annotations

import html
import re
from functools import cached_property

from ._job import Job, Outcome
from ._options import FilePath, Option, in_keywords


class Paged:
    """A result that has a page and a certificate. What the first run did not write takes another."""

    _job: Job
    _files: dict[str, bytes]

    def _again(self, wanted: dict[str, str], **more: Option) -> Outcome:
        return self._job.run_again(wanted, **more)

    def save_certificate(self, path: FilePath) -> None:
        """Writes the proof, for `verify` or any other checker. A name that ends in .gz is gzipped."""
        if "output" in self._files:
            self._job.save(path, self._files["output"])
        else:
            self._again({}, output=path)

    def save_report(self, path: FilePath, title: str | None = None) -> None:
        """Writes the report as one HTML page, which needs no other file and no network."""
        page = self._report
        if title is not None:
            page = re.sub(r"(?<=<title>)[^<]*|(?<=<h1>)[^<]*", lambda _: html.escape(title or ""), page, count=2)
        self._job.save(path, page.encode())

    @cached_property
    def _report(self) -> str:
        files = self._files if "report" in self._files else self._again({"report": "report.html"}).files
        advice = r'(?<=class="diagnosis">).*|(?<=<p>warning: ).*'
        return re.sub(advice, lambda line: in_keywords(line[0]), files["report"].decode())

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles away from the notebook.
        style = "width: 100%; height: 44rem; border: 0; resize: vertical"
        kind = type(self).__name__
        return f'<iframe sandbox title="{kind}" style="{style}" srcdoc="{html.escape(self._report)}"></iframe>'
