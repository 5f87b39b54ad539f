"""Regular expressions that are compiled when first used. A clean file needs few of them."""

import re
from typing import Any, cast


class _Lazy:
    def __init__(self, source: str) -> None:
        self._source = source

    def __getattr__(self, name: str) -> Any:
        vars(self)[name] = found = getattr(re.compile(self._source), name)
        return found


def pattern(source: str) -> re.Pattern[str]:
    return cast("re.Pattern[str]", _Lazy(source))
