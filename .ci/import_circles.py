"""Lists the circles of imports between modules, and fails if there is one.

Imports inside a function or under TYPE_CHECKING count too.
"""

import sys
from graphlib import CycleError, TopologicalSorter

import grimp


def circles_in(*packages: str) -> list[list[str]]:
    """Each circle as a list of modules, of which each imports the next and the last the first."""
    graph = grimp.build_graph(*packages, cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    circles = []
    while True:
        try:
            TopologicalSorter({name: sorted(imports[name]) for name in sorted(imports)}).prepare()
            return circles
        except CycleError as error:
            circles.append(circle := error.args[1][:0:-1])
            imports[circle[-1]].remove(circle[0])


if __name__ == "__main__":
    sys.path.insert(0, "")
    found = circles_in(*sys.argv[1:])
    for modules in found:
        print("A circle of imports:", " -> ".join([*modules, modules[0]]))
    sys.exit(bool(found))
