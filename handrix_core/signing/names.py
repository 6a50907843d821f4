"""Looking things up by the names that people type."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import TypeVar

from handrix_core.errors import InputError

Value = TypeVar("Value")
_LISTED_UP_TO = 16


def look_up(what: str, name: str, known: Mapping[str, Value]) -> Value:
    if name in known:
        return known[name]
    if len(known) <= _LISTED_UP_TO:
        hint = f"; there are {', '.join(known)}"
    else:
        folded = {each.casefold(): each for each in known}
        hint = "".join(
            f"; did you mean {folded[near]!r}?" for near in get_close_matches(name.casefold(), folded, 1)
        )
    raise InputError(f"there is no {what} called {name[:40]!r}{hint}")
