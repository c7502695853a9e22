"""The report as one page that needs no network and no script."""

from mca_cli.report.html.page import fragment, write

__all__ = ["fragment", "write"]
