"""What a header may mean, going by its words alone."""

import re
from collections.abc import Iterator
from functools import lru_cache

from fmsenv.errors import as_flag
from fmsenv.formats.tables.cells.measures import PIECE, as_measure, without_measure
from fmsenv.formats.tables.vocabulary.columns import COLUMNS, ENDS
from fmsenv.formats.tables.words import listed, rank, spellings, squash, words

_TIMED = "time setup value loaded release due from to duration mtbf mttr"  # may name their unit


@lru_cache(maxsize=4096)
def roles_of(header: str, table: str) -> dict[str, int]:
    """What a header may mean in a table, each with its rank: the lower, the surer."""
    for text, only, penalty in _readings(header[:200]):
        forms = spellings(text) if text else set()
        roles = [role for role in COLUMNS[table] if not only or role in only.split()]
        ranks = {role: rank(forms, COLUMNS[table][role]) for role in roles}
        if found := {role: k + penalty for role, k in ranks.items() if k is not None}:
            return found
    return {"time": 30} if len(header) > 2 and as_measure(header) else {}


def _readings(header: str) -> Iterator[tuple[str, str, int]]:
    """The header with less and less around it, the roles that each may have, and a penalty."""
    yield header, "", 0
    yield without_measure(header), _TIMED, 0
    bare, *remark = re.split(r"[(\[]", header, maxsplit=1)
    yield re.sub(rf" (in )?({PIECE})$", "", words(bare)), "", 10 * len(remark)
    for end in sorted(listed(ENDS)):
        if squash(header).endswith(end):
            yield squash(header).removesuffix(end), "from to", 1
            yield words(header).partition(" ")[0], "from to", 2
        elif squash(header).startswith(end):
            yield words(header).rpartition(" ")[2], "from to", 2
    last = re.split(r"/|\.(?! )|_(?=[A-Z])", header)[-1]  # as in Odoo's "Operations/Duration"
    if 3 < len(last) < len(header):
        yield without_measure(last), "", 20


def column_flag(table: str, role: str, title: str) -> str:
    """The role goes with its table's name unless that is the first table to have it."""
    homes = [name for name in ("routes", "orders") if role in COLUMNS[name]]
    return as_flag("column", title, role if homes[:1] == [table] else f"{table}.{role}")
