"""Equivalences among the nodes of a graph."""

from collections.abc import Hashable, Iterable
from typing import Any, Unpack

import numpy as np
import pyarrow as pa

from scjoin import _engine
from scjoin._help import with_keywords
from scjoin._inputs import Input, plain_input
from scjoin._keywords import OfGraph
from scjoin._options import flags_of, given
from scjoin._question import paths_of
from scjoin._values import texts_of


def _labels(values: Iterable[object]) -> pa.Array:
    return pa.array([text or "" for text in texts_of(list(values))], pa.string())


def _from_networkx(graph: Any, node_label: str, edge_label: str) -> dict[str, Input]:
    """Return the tables of the edges and of the nodes, which go by their positions."""
    position = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=edge_label))
    source, target = (np.array([position[edge[end]] for edge in edges], np.int64) for end in range(2))
    links = pa.table({"source": source, "label": _labels(edge[2] for edge in edges), "target": target})
    nodes = pa.table({"node": np.arange(len(position)), "label": _labels(label for _, label in graph.nodes(data=node_label))})
    return {"graph": Input(table=links), "node_labels": Input(table=nodes)}


def _classes(command: str, graph: Any, k: int | None, labels: tuple[str, str], options: OfGraph) -> dict[Hashable, int]:
    keywords = given(options, OfGraph.__optional_keys__) | {"depth": k}
    is_networkx = hasattr(graph, "is_directed")
    if is_networkx:
        inputs = _from_networkx(graph, *labels)
        keywords |= {"quiet": True, "undirected": keywords.get("undirected") or not graph.is_directed()}
    else:
        inputs = {"graph": plain_input(graph)}
        if "node_labels" in keywords:
            inputs["node_labels"] = plain_input(keywords["node_labels"])
    with paths_of(inputs) as (paths, names):
        flags = flags_of(keywords | {"node_labels": paths.get("node_labels")})
        result = _engine.Call([command, *flags, "--", paths["graph"]], names).table()
    nodes = result["node"].to_pylist()
    if is_networkx:
        own = list(graph)
        nodes = [own[int(node)] for node in nodes]
    return dict(zip(nodes, result["class"].to_pylist(), strict=True))


@with_keywords
def bisim(
    graph: object, k: int | None = None, *, node_label: str = "label", edge_label: str = "label", **options: Unpack[OfGraph]
) -> dict[Hashable, int]:
    """Return each node's class under bisimulation, to the depth k or without a limit.

    The graph is a frame of edges, a path, or from networkx, in which case the two keywords name the attributes
    that are its labels.
    """
    return _classes("bisim", graph, k, (node_label, edge_label), options)


@with_keywords
def sim(
    graph: object, k: int | None = None, *, node_label: str = "label", edge_label: str = "label", **options: Unpack[OfGraph]
) -> dict[Hashable, int]:
    """Return each node's class under simulation. See `bisim`."""
    return _classes("sim", graph, k, (node_label, edge_label), options)


@with_keywords
def trace(
    graph: object, k: int | None = None, *, node_label: str = "label", edge_label: str = "label", **options: Unpack[OfGraph]
) -> dict[Hashable, int]:
    """Return each node's class under trace equivalence. See `bisim`."""
    return _classes("trace", graph, k, (node_label, edge_label), options)
