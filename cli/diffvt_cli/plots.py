"""Make and save figures. Matplotlib is optional, and no window is ever opened."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from diffvt_cli.exits import UsageError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")


def check_plot(path: Path) -> None:
    """Refuse a plot that could not be saved. Call this before the work that it would show."""
    if path.suffix.lower()[1:] not in FORMATS:
        raise UsageError(f"a plot's name must end in .png, .svg or .pdf, got {str(path)!r}")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise UsageError(
            "plots need Matplotlib: install diffvt[plot], or run pip install matplotlib"
        ) from None
    if not path.parent.is_dir():
        raise UsageError(f"cannot write {path}: there is no folder {path.parent}")


def new_figure(width: float, height: float) -> "Figure":
    """An empty figure of that many inches."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), dpi=150, layout="constrained")


def save_figure(figure: "Figure", path: Path, *inputs: Path) -> None:
    """Write the figure whole or not at all, in the format that the name ends in."""
    from diffvt_cli.files.output import open_outputs

    image = io.BytesIO()
    figure.savefig(image, format=path.suffix.lower()[1:])
    with open_outputs([path], inputs) as (output,):
        output.write(image.getvalue())
