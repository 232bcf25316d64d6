"""The documentation asks for the predefined sites as a 0/1 mask. With `fulfill_predefined_fac`, the mask's entries are
used as indices, so it is sites 0 and 1 that must be full or closed, whichever were meant. Here site 2 is to be filled.
With the mask it serves nobody. With its index, which spopt also takes and its own tests use, it is filled.
"""

import numpy as np
import pulp
from spopt.locate import PMedian


def clients_by_site(predefined):
    costs, demands, capacities = np.array([[2, 2, 3, 1]] * 4), np.ones(4), np.array([1, 1, 2, 4])
    model = PMedian.from_cost_matrix(costs, demands, 2, predefined, capacities, fulfill_predefined_fac=True)
    return [len(clients) for clients in model.solve(pulp.PULP_CBC_CMD(msg=False)).fac2cli]


print(clients_by_site(np.array([0, 0, 1, 0])))  # [0, 0, 0, 4]
print(clients_by_site(np.array([2])))  # [0, 0, 2, 2]
