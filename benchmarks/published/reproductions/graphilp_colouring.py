"""Only the rows of edges mark a colour as used, so a node with no edge takes any colour for free. The objective is then
0 for a graph with no edges, and a colouring may have more colours than it needs. Here 2 are enough.
"""

import networkx as nx
from graphilp.imports.networkx import read
from graphilp.partitioning import min_vertex_coloring

graph = nx.empty_graph(3)
graph.add_edge(0, 1)
wrapped = read(graph)
model = min_vertex_coloring.create_model(wrapped)
model.optimize()
nodes_by_colour, _ = min_vertex_coloring.extract_solution(wrapped, model)
print(model.ObjVal, len(nodes_by_colour))  # 2.0 3
