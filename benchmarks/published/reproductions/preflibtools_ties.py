"""The function accepts complete orders with ties. But it finds where a vote's rows begin by looking for a single best
alternative, so the rows of a vote with a tie at the top are charged to the vote before it. Here any two of the votes
fit an axis, and ...
"""

from preflibtools.instances import OrdinalInstance
from preflibtools.properties.subdomains.ordinal.singlepeaked.singlepeakedness import approx_SP_voter_deletion_ILP

profile = OrdinalInstance()
profile.append_order_list([((0, 1), (2,), (3,)), ((0, 2), (1,), (3,)), ((0, 3), (1,), (2,)), ((1, 2), (3,), (0,)), ((1,3),(0,),(2,))])
print(approx_SP_voter_deletion_ILP(profile))
