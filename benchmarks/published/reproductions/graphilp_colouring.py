"""Only the rows of edges mark a colour as used, so a node with no edge takes any colour for free. The objective, which
is documented as the number of colours, is then 0 for a graph with no edges. This is a small fault: the colouring itself
is right here.
"""

import networkx as nx
from graphilp.imports.networkx import read
from graphilp.partitioning import min_vertex_coloring

graph = read(nx.empty_graph(2))
model = min_vertex_coloring.create_model(graph)
model.optimize()
nodes_by_colour, _ = min_vertex_coloring.extract_solution(graph, model)
print(model.ObjVal, len(nodes_by_colour))  # 0.0 1
