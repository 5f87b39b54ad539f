"""Tabu search on the critical path, for shops in which the machines are short and vehicles are not.

It takes a vehicle to be at hand for every trip, so a trip is only a delay between two operations.
Each iteration takes one operation of a longest path to its best other place on any of its machines,
judged from the heads and tails, after Mastrolilli and Gambardella (2000). An operation may then not
be put on the machine that it left for about as many iterations as the path has operations.
"""

from typing import NamedTuple

import numpy as np

from agents.free.no_limits.chain import Status, as_status
from agents.free.no_limits.moves import NONE, below
from agents.free.no_limits.tasks import Layout, set_option, task_at, tasks_of
from agents.free.problem import FreeProblem
from agents.free.timetable import Timetable, Visit
from fmsenv.compiler.jit import inline, kernel
from fmsenv.compiler.records import Ints, reader, records, view, words_in
from fmsenv.kernel.layout import NEVER, Shop, as_shop, step_at


class Node:
    """An operation. The last node stands for none, and all its times are 0."""

    before: int  # on its machine
    after: int
    release: int
    ready: int  # when its job can arrive
    head: int  # its start
    end: int
    onward: int  # what its job still needs after it
    tail: int  # the longest path from its start on
    waiting: int  # scratch: how many of its predecessors have no head yet


class Graph(NamedTuple):
    status: Ints  # a `Status`, whose `sweep` counts the iterations
    tasks: Ints
    nodes: Ints
    fronts: Ints  # by station, its first operation
    order: Ints  # scratch: the operations, each after its predecessors
    tabu: Ints  # by operation and station, the iteration from which it may be put there
    best: Timetable  # with the options and starts only


class _Insertion(NamedTuple):
    length: int  # of the longest path that it makes
    tie: int  # random
    number: int
    option: int
    before: int  # the operation that it then follows


NODE, _node = words_in(Node), reader(Node)
_TABU = NEVER // 2  # added to the length of a move that is tabu


def graph_of(problem: FreeProblem, layout: Layout, timetable: Timetable, seed: int) -> Graph:
    """With the timetable's machines and order of work."""
    count, tasks = len(timetable), tasks_of(problem, layout, timetable)
    nodes, fronts = records(Node, count + 1), np.full(layout.stations, count)
    nodes["before"] = nodes["after"] = count
    nodes["release"][problem.firsts] = problem.needs["head"][problem.firsts]
    order = np.lexsort((timetable["ready"], timetable["taken"]))
    for station in set(tasks["target"].tolist()) - {problem.model.exit_station}:
        line = order[tasks["target"][order] == station]
        fronts[station], nodes["before"][line[1:]], nodes["after"][line[:-1]] = (
            line[0],
            line[:-1],
            line[1:],
        )
    status = np.zeros(words_in(Status), dtype=np.int64)
    view(Status, status)[["random", "best"]] = seed, NEVER
    tabu = np.zeros((count, layout.stations), dtype=np.int64)
    words = tasks.view(np.int64), nodes.view(np.int64)
    return Graph(status, *words, fronts, order, tabu, records(Visit, count))


@inline
def _at(graph: Graph, number: int) -> Node:
    return _node(graph.nodes, number * NODE)


@inline
def _measure(graph: Graph) -> int:
    """Sets the heads and tails. Returns the makespan."""
    none, found, makespan = len(graph.order), 0, 0
    for number in range(none):
        node = _at(graph, number)
        node.waiting = (node.before != none) + 1 - task_at(graph.tasks, number).is_first
        if not node.waiting:
            graph.order[found], found = number, found + 1
    for done in range(none):
        number = graph.order[done]
        node, task = _at(graph, number), task_at(graph.tasks, number)
        leaves = node.release if task.is_first else _at(graph, number - 1).end
        node.ready = leaves + max(task.duration, 0)
        node.head = max(node.ready, _at(graph, node.before).end)
        node.end = node.head + task.time
        makespan = max(makespan, node.end)
        for following in node.after, none if task.is_last else number + 1:
            _at(graph, following).waiting -= 1
            if _at(graph, following).waiting == 0:
                graph.order[found], found = following, found + 1
    for done in range(none - 1, -1, -1):
        number = graph.order[done]
        node, task = _at(graph, number), task_at(graph.tasks, number)
        node.onward = 0
        if not task.is_last:
            trip = max(task_at(graph.tasks, number + 1).duration, 0)
            node.onward = trip + _at(graph, number + 1).tail
        node.tail = task.time + max(node.onward, _at(graph, node.after).tail)
    return makespan


@inline
def _may_follow(graph: Graph, number: int, other: int) -> bool:
    """Whether no path can lead from the job's next operation to the other one."""
    if task_at(graph.tasks, number).is_last:
        return True
    following, node = _at(graph, number + 1), _at(graph, other)
    beyond = following.tail - (following.end - following.head)
    return other != number + 1 and (node.head < following.end or node.tail > beyond)


@inline
def _may_precede(graph: Graph, number: int, other: int) -> bool:
    """Whether no path can lead from the other operation to the job's previous one."""
    if task_at(graph.tasks, number).is_first or other == len(graph.order):
        return True
    previous, node = _at(graph, number - 1), _at(graph, other)
    beyond = node.tail - (node.end - node.head)
    return other != number - 1 and (node.end > previous.head or beyond < previous.tail)


@inline
def _better(
    graph: Graph,
    best: _Insertion,
    length: int,
    number: int,
    option: int,
    before: int,
    is_tabu: bool,
) -> _Insertion:
    status = as_status(graph.status, 0)
    length += _TABU * (is_tabu and length >= status.best)
    if length > best.length:
        return best
    tie = below(status, 1 << 30)
    return (
        _Insertion(length, tie, number, option, before)
        if length < best.length or tie < best.tie
        else best
    )


@inline
def _try_own_machine(graph: Graph, number: int, is_tabu: bool, best: _Insertion) -> _Insertion:
    """The operations that it passes close up, and the paths through them count too."""
    node, task, none = _at(graph, number), task_at(graph.tasks, number), len(graph.order)
    other, end, longest = node.after, _at(graph, node.before).end, 0
    while other != none and _may_follow(graph, number, other):
        passed = _at(graph, other)
        end = max(end, passed.ready) + passed.end - passed.head
        longest = max(longest, end + passed.onward)
        length = max(node.ready, end) + task.time + max(node.onward, _at(graph, passed.after).tail)
        if _ends_block(graph, node, passed, passed.after):
            best = _better(graph, best, max(length, longest), number, task.option, other, is_tabu)
        other = passed.after
    other, tail, longest = node.before, _at(graph, node.after).tail, 0
    while other != none and _may_precede(graph, number, other):
        passed = _at(graph, other)
        tail = max(tail, passed.onward) + passed.end - passed.head
        longest = max(longest, passed.ready + tail)
        length = max(node.ready, _at(graph, passed.before).end) + task.time + max(node.onward, tail)
        if _ends_block(graph, node, passed, passed.before):
            best = _better(
                graph, best, max(length, longest), number, task.option, passed.before, is_tabu
            )
        other = passed.before
    return best


@inline
def _ends_block(graph: Graph, node: Node, passed: Node, beyond: int) -> bool:
    """Whether a move past that operation changes an end of a run without idle time.

    No other move on one machine can shorten the path.
    """
    is_inside = _at(graph, node.before).end == node.head and node.end == _at(graph, node.after).head
    touches = _at(graph, beyond).end == passed.head or _at(graph, beyond).head == passed.end
    return not (is_inside and touches)


@inline
def _try_machine(
    layout: Layout,
    shop: Shop,
    graph: Graph,
    number: int,
    option: int,
    is_tabu: bool,
    best: _Insertion,
) -> _Insertion:
    node, task, step = _at(graph, number), task_at(graph.tasks, number), step_at(shop, option)
    ready = node.ready - max(task.duration, 0)
    ready += max(layout.durations[task.is_first, task.source, step.station], 0)
    onward, none = 0, len(graph.order)
    if not task.is_last:
        trip = layout.durations[0, step.station, task_at(graph.tasks, number + 1).target]
        onward = max(trip, 0) + _at(graph, number + 1).tail
    before, after = none, graph.fronts[step.station]
    while True:
        length = (
            max(ready, _at(graph, before).end) + step.time + max(onward, _at(graph, after).tail)
        )
        if length <= best.length and _may_precede(graph, number, after):
            best = _better(graph, best, length, number, option, before, is_tabu)
        if after == none or not _may_follow(graph, number, after):
            return best
        before, after = after, _at(graph, after).after


@inline
def _previous_on_path(graph: Graph, status: Status, number: int) -> int:
    """The operation that this one waits for, by lot if there are two; NONE if there is none."""
    node = _at(graph, number)
    by_machine = node.before != len(graph.order) and _at(graph, node.before).end == node.head
    by_job = not task_at(graph.tasks, number).is_first and node.ready == node.head
    if by_machine and not (by_job and below(status, 2)):
        return node.before
    return number - 1 if by_job else NONE


@inline
def _insert(layout: Layout, shop: Shop, graph: Graph, move: _Insertion) -> None:
    node, task, none = _at(graph, move.number), task_at(graph.tasks, move.number), len(graph.order)
    if node.before == none:
        graph.fronts[task.target] = node.after
    _at(graph, node.before).after, _at(graph, node.after).before = node.after, node.before
    set_option(layout, shop, graph.tasks, move.number, move.option)
    node.before, node.after = move.before, _at(graph, move.before).after
    if move.before == none:
        node.after, graph.fronts[task.target] = graph.fronts[task.target], move.number
    _at(graph, node.before).after = _at(graph, node.after).before = move.number


@inline
def _keep(graph: Graph) -> None:
    for number in range(len(graph.order)):
        node, task, visit = _at(graph, number), task_at(graph.tasks, number), graph.best[number]
        visit.option, visit.load = task.option, node.head - max(task.duration, 0)
        visit.arrival, visit.taken, visit.ready = node.head, node.head, node.end


@kernel
def make_iterations(layout: Layout, graph: Graph, iterations: int) -> None:
    shop, status = as_shop(layout.shop), as_status(graph.status, 0)
    for _ in range(iterations):
        status.sweep, makespan, number, ends = status.sweep + 1, _measure(graph), 0, 0
        if makespan < status.best:
            status.best = makespan
            _keep(graph)
        for last in range(len(graph.order)):
            if _at(graph, last).end == makespan:
                ends += 1
                number = number if below(status, ends) else last
        best, path = _Insertion(NEVER, ends, ends, ends, ends), 0
        while number != NONE:
            task, path = task_at(graph.tasks, number), path + 1
            for option in range(task.first, task.end):
                is_tabu = graph.tabu[number, step_at(shop, option).station] > status.sweep
                if option == task.option:
                    best = _try_own_machine(graph, number, is_tabu, best)
                else:
                    best = _try_machine(layout, shop, graph, number, option, is_tabu, best)
            number = _previous_on_path(graph, status, number)
        if best.length < NEVER:
            left = task_at(graph.tasks, best.number).target
            graph.tabu[best.number, left] = status.sweep + 2 + path // 4 + below(status, path)
            _insert(layout, shop, graph, best)
