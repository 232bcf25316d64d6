"""The function accepts complete orders with ties. But it finds where a vote's rows begin by looking for a single best
alternative, so the rows of a vote with a tie at the top are charged to another vote. Here each of the 6 pairs of 4
alternatives is the top of one vote. An axis has only 3 pairs side by side, so 3 votes must go. It deletes 1.
"""

import os
from itertools import combinations

from preflibtools.instances import OrdinalInstance
from preflibtools.properties.subdomains.ordinal.singlepeaked.singlepeakedness import approx_SP_voter_deletion_ILP

os.environ["SOLVER_NAME"] = "CBC"  # or else python-mip prefers Gurobi, where that is installed
profile = OrdinalInstance()
profile.append_order_list([(top, tuple({0, 1, 2, 3} - set(top))) for top in combinations(range(4), 2)])
deleted, status, _, _ = approx_SP_voter_deletion_ILP(profile)
print(profile.data_type, deleted, status)  # toc 1.0 OPTIMAL
