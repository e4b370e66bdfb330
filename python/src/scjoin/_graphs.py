"""Equivalences among the nodes of a graph."""

import contextlib
from collections.abc import Hashable
from typing import Any, Unpack

import pyarrow as pa

from scjoin import _engine
from scjoin._files import path_of
from scjoin._inputs import Input, input_of
from scjoin._keywords import OfGraph
from scjoin._options import flags_of


def _texts(values: Any) -> pa.Array:
    return pa.array(["" if value is None else str(value) for value in values], pa.string())


def _from_networkx(graph: Any, node_label: str, edge_label: str) -> tuple[Input, Input]:
    """Return the tables of the edges and of the nodes, which go by their positions."""
    position = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=edge_label))
    ends = [_texts(position[edge[end]] for edge in edges) for end in range(2)]
    links = pa.table({"source": ends[0], "label": _texts(edge[2] for edge in edges), "target": ends[1]})
    nodes = pa.table({"node": _texts(position.values()), "label": _texts(label for _, label in graph.nodes(data=node_label))})
    return Input("list", table=links), Input("list", table=nodes)


def _classes(command: str, graph: Any, k: int | None, labels: tuple[str, str], options: OfGraph) -> dict[Hashable, int]:
    arguments = [command, *flags_of(options, OfGraph.__optional_keys__)]
    if k is not None:
        arguments.append(f"--depth={k}")
    is_networkx = hasattr(graph, "is_directed")
    with contextlib.ExitStack() as stack:
        if is_networkx:
            edges, nodes = _from_networkx(graph, *labels)
            nodes_path = stack.enter_context(path_of(nodes))
            arguments += ["--quiet", f"--node-labels={nodes_path}", f"--undirected={not graph.is_directed()}"]
        else:
            edges = input_of(graph)
        path = stack.enter_context(path_of(edges))
        result = pa.Table.from_batches(list(_engine.batches([*arguments, "--", path], {path: edges.path or "graph"})))
    names = result["node"].to_pylist()
    if is_networkx:
        own = list(graph)
        names = [own[int(name)] for name in names]
    return dict(zip(names, result["class"].to_pylist(), strict=True))


def bisim(
    graph: object, k: int | None = None, *, node_label: str = "label", edge_label: str = "label", **options: Unpack[OfGraph]
) -> dict[Hashable, int]:
    """Return each node's class under bisimulation, to the depth k or without a limit.

    The graph is a frame of edges, a path, or from networkx, in which case the two keywords name the attributes
    that are its labels.
    """
    return _classes("bisim", graph, k, (node_label, edge_label), options)


def sim(
    graph: object, k: int | None = None, *, node_label: str = "label", edge_label: str = "label", **options: Unpack[OfGraph]
) -> dict[Hashable, int]:
    """Return each node's class under simulation. See `bisim`."""
    return _classes("sim", graph, k, (node_label, edge_label), options)


def trace(
    graph: object, k: int | None = None, *, node_label: str = "label", edge_label: str = "label", **options: Unpack[OfGraph]
) -> dict[Hashable, int]:
    """Return each node's class under trace equivalence. See `bisim`."""
    return _classes("trace", graph, k, (node_label, edge_label), options)
