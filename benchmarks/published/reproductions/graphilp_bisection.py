"""The documentation offers `GRB.MINIMIZE` for a bisection of least weight. But an edge's variable is only bounded from
above, so no edge need be paid for, and every balanced split costs 0. Here the two edges need not be cut, and both are.
"""

import networkx as nx
from graphilp.cuts_flows import bisection
from graphilp.imports.networkx import read
from gurobipy import GRB

graph = nx.empty_graph(4)
graph.add_edges_from([(0, 2), (1, 3)], weight=1)
wrapped = read(graph)
model = bisection.create_model(wrapped, direction=GRB.MINIMIZE)
model.optimize()
print(model.ObjVal, nx.cut_size(graph, bisection.extract_solution(wrapped, model)))  # 0.0 2
