"""How code under test goes wrong, in words."""

import sys
from pathlib import Path
from textwrap import shorten
from traceback import extract_tb

import diffvt
from diffvt_proofs.core.results import Undecided, UserCodeError


class KernelFault(Exception):
    """What compiled code would do in silence."""

    def __init__(self, kind: str, text: str) -> None:
        super().__init__(text)
        self.kind = kind

    @property
    def place(self) -> str:
        """The line of the kernel."""
        frames = reversed(extract_tb(self.__traceback__))
        return next(f"{f.filename}:{f.lineno}" for f in frames if f.filename.startswith("diffvt/"))


def is_from_library(error: BaseException) -> bool:
    folder = Path(diffvt.__file__).parent
    return any(Path(frame.filename).is_relative_to(folder) for frame in extract_tb(error.__traceback__))


def failure(error: BaseException) -> str:
    """What a user's code raised, and where. Whatever is not the code's own doing is raised again."""
    if isinstance(error, KeyboardInterrupt | MemoryError | Undecided | UserCodeError):
        raise error
    ours = (str(Path(__file__).parents[1]), "<frozen", sys.base_prefix + "/lib", sys.prefix + "/lib")
    frames = [frame for frame in extract_tb(error.__traceback__) if not frame.filename.startswith(ours)]
    where = f" (line {frames[-1].lineno}, in {frames[-1].name})" if frames else ""
    text = str(error) if len(str(error)) <= 200 else shorten(str(error)[:2000], 200, placeholder=" …")
    return f"raised {type(error).__name__}: {text}".removesuffix(": ") + where
