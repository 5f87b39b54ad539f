"""The automaton knows times and no due dates. It bounds the makespan of a shop that has them."""

from fmsenv.shop.instance import Instance


def without_due_dates(instance: Instance) -> Instance:
    """The instance with no due dates: it has the same schedules, which cost their makespan."""
    if "due_dates" not in instance.features:
        return instance
    return instance.replace(jobs=[job._replace(due=None, weight=1) for job in instance.jobs])
