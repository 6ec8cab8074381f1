"""Where to keep what is slow to make and can be made again."""

import os
from pathlib import Path

import platformdirs


def cache_root() -> Path:
    return Path(os.environ.get("ADVERSARY_CACHE") or platformdirs.user_cache_path("adversary"))
