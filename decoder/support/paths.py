"""How callers name a file."""

import os

FilePath = str | os.PathLike[str]
