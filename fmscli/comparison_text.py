"""How `compare`, `plan --keep` and `promise` say what changed between two plans."""

from fmscli.schedule_text import say_field, say_table
from fmscli.terminal import say
from fmsenv.show.analysis.comparison import Comparison, MachineChange, MachineWork
from fmsenv.show.analysis.orders import Order, late_ones, orders_of
from fmsenv.show.text.dates import moment_text
from fmsenv.show.text.wording import cost_text, counted, duration_text, listed, shorten
from fmsenv.simulation.schedule import Schedule

_MOST_NAMES = 8


def describe_changes(comparison: Comparison) -> str:
    """The whole comparison in two sentences."""
    differences = [change.later_by for change in comparison.orders]
    earlier, later = sum(by < 0 for by in differences), sum(by > 0 for by in differences)
    changed = [machine for machine in comparison.machines if machine.has_changed]
    count = sum(len(each.came) + len(each.left) + len(each.moved) for each in changed)
    lists = f"The lists of {counted(len(changed), 'machine')} have {counted(count, 'change')}."
    if len(changed) <= 1:
        lists = lists.replace("lists", "list").replace("have", "has")
    return (
        f"Against the old plan, {counted(earlier, 'order')} finish{'es' * (earlier == 1)} earlier, "
        f"{later:,} later and {len(differences) - earlier - later:,} at the same time. "
        + (lists if changed else "Every machine keeps its orders and their order.")
    )


def say_comparison(comparison: Comparison, most_orders: int) -> None:
    say(describe_changes(comparison))
    for label, orders in (("new", comparison.added), ("done or gone", comparison.gone)):
        if orders:
            say_field(label, _names([order.order for order in orders]))
    _say_totals(comparison)
    _say_orders(comparison, most_orders)
    _say_machines(comparison)


def _say_totals(comparison: Comparison) -> None:
    plans = old, new = comparison.old, comparison.new
    end = "ends" if comparison.on_calendar else "makespan"
    ends = (moment_text(plan.makespan or 0, plan.instance) for plan in plans)
    rows = [[end, *ends, _difference(comparison.ends_later_by, comparison)]]
    if any("due_dates" in plan.instance.features for plan in plans):
        shared = {change.new.order for change in comparison.orders}
        orders = [o for o in orders_of(old) if not comparison.since or o.order in shared]
        rows.append(
            ["late orders", *(str(len(late_ones(o))) for o in (orders, orders_of(new))), ""]
        )
        if not comparison.since:  # else they cover different work
            rows.append(["cost", *(cost_text(plan.cost or 0, plan.instance) for plan in plans), ""])
    if old.setups or new.setups:
        before, after = ([m.old for m in comparison.machines], [m.new for m in comparison.machines])
        rows.append(["set-ups", _setups(before, old), _setups(after, new), ""])
    say("")
    say_table(["", "old", "new", ""], rows, left=range(4))
    if comparison.since:
        start = moment_text(0, new.instance)
        say(f"The new plan starts on {start}. The old one's earlier work is left out.")
    elif not comparison.on_calendar and _in_progress(old) != _in_progress(new):
        say("Without dates, each plan's times count from its own start.")


def _say_orders(comparison: Comparison, most: int) -> None:
    """Those that become late come first, and then the greatest differences."""
    old, new = comparison.old, comparison.new
    changes = [change for change in comparison.orders if change.later_by]
    changes.sort(key=lambda change: not (change.new.late_by and not change.old.late_by))
    is_dated = any(change.new.due is not None for change in changes)
    rows = [
        [
            shorten(after.title, 40),
            moment_text(before.finished or 0, old.instance),
            moment_text(after.finished or 0, new.instance),
            _difference(later_by, comparison),
            *([_punctuality(before, after, new)] if is_dated else []),
        ]
        for before, after, later_by in changes[:most]
    ]
    if rows:
        measure = "on the calendar" if comparison.on_calendar else "difference"
        say("")
        header = ["order", "old finish", "new finish", measure, *(["now"] if is_dated else [])]
        say_table(header, rows, left=range(5))
        if len(changes) > most:
            say(f"and {len(changes) - most:,} more (--json has them all)")


def _say_machines(comparison: Comparison) -> None:
    rows = [
        [shorten(each.machine, 30), f"{each.old.setups} → {each.new.setups}", _moves(each)]
        for each in comparison.machines
        if each.has_changed or each.old.setups != each.new.setups
    ]
    if rows:
        say("")
        say_table(["machine", "set-ups", "orders"], rows, left=range(3))


def _moves(change: MachineChange) -> str:
    kinds = {"gains": change.came, "loses": change.left, "moves": change.moved}
    return "; ".join(f"{verb} {_names(names)}" for verb, names in kinds.items() if names)


def _names(names: list[str]) -> str:
    return listed([shorten(name, 40) for name in names], _MOST_NAMES)


def _difference(later_by: float, comparison: Comparison) -> str:
    if not later_by:
        return ""
    length = duration_text(abs(later_by), comparison.new.instance, in_days=comparison.on_calendar)
    return f"{length} {'later' if later_by > 0 else 'earlier'}"


def _punctuality(before: Order, after: Order, new: Schedule) -> str:
    if after.late_by:
        state = f"{duration_text(after.late_by, new.instance)} late"
        return state if before.late_by else f"{state}, was on time"
    return "" if after.due is None else "on time, was late" if before.late_by else "on time"


def _setups(machines: list[MachineWork], plan: Schedule) -> str:
    time = duration_text(sum(work.setup_time for work in machines), plan.instance)
    return f"{sum(work.setups for work in machines):,} ({time})"


def _in_progress(plan: Schedule) -> set[str]:
    return {job.name for job in plan.instance.jobs if job.waits_at}
