"""The option ``eos``: built-in matter, or a table of it in any known format."""

from typing import Any

from ..matter import bsk21
from ..matter.tabulated import Matter
from .values import Refusal


def eos(value: Any) -> str | Matter:
    if isinstance(value, Matter):
        return value
    if isinstance(value, str) and value.strip().lower() == bsk21.NAME:
        return bsk21.NAME
    raise Refusal(f"must be {bsk21.NAME}")
