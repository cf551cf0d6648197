"""Implication graphs and conflict graphs, and their pictures."""

from backjump.graphs.conflicts import conflict_graphs, graph_of
from backjump.graphs.drawing import draw
from calculus.conflict_graphs import ConflictGraph, Cut, conflict_graph
from calculus.graphs import CONFLICT, Edge, Graph, Node, implication_graph, inference_graph

__all__ = [
    "CONFLICT",
    "ConflictGraph",
    "Cut",
    "Edge",
    "Graph",
    "Node",
    "conflict_graph",
    "conflict_graphs",
    "draw",
    "graph_of",
    "implication_graph",
    "inference_graph",
]
