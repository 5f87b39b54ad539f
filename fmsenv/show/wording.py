"""Times, shares and names as the terminal, the chart and the report all write them."""

from fmsenv.errors import printable
from fmsenv.instance import Instance


def time_text(time: float) -> str:
    """Every decimal that the time has, and no more."""
    return f"{time:.3f}".rstrip("0").rstrip(".")


def share_text(share: float) -> str:
    return f"{share:.1%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shorten(name: str, length: int) -> str:
    """The name on one line. The middle gives way, because part numbers differ at the end."""
    text = printable(" ".join(name.split()))
    if len(text) <= length:
        return text
    tail = (length - 1) // 3
    return f"{text[: length - 1 - tail]}…{text[len(text) - tail :]}"


def describe_shop(instance: Instance) -> str:
    limit = instance.max_jobs
    parts = (
        f"{counted(instance.job_count, 'job')} of "
        f"{counted(sum(job.count > 0 for job in instance.jobs), 'type')}",
        counted(len(instance.stations) - 1, "machine"),
        counted(instance.vehicles, "vehicle"),
        "no limit on jobs inside" if limit is None else f"at most {counted(limit, 'job')} inside",
        f"rule {instance.rule}",
    )
    return ", ".join(parts)
