"""A sweep in a few lines, for people."""

from typing import Any

from ..inputs.options import describe_point

_MOST_FAILURES = 10


def summary(c: dict[str, Any]) -> str:
    lines = [f"  {describe_point(case)}" for case in c.get("list", ())]
    lines.append(
        f"{c['cases']} cases: {c['ok']} ok, {c['failed']} failed, {c['pending']} pending; "
        f"{c['computed']} computed now" + (f". Output: {c['output']}" if c["output"] else "")
    )
    lines += [f"  failed: {f['case']}: {f['reason']}" for f in c["failures"][:_MOST_FAILURES]]
    if c["failed"] > _MOST_FAILURES:
        lines.append("  The other reasons are in the dataset 'message'.")
    return "\n".join(lines)
