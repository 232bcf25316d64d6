"""The documentation says that each sum is divided by its bin's weight before the objective is applied. But the model
requires these quotients to ascend, as a symmetry rule, and bins of unequal weight are not symmetric. Here 3 and 5, in
the bins of weight 1 and 2, would differ by 1/2. It leaves a bin empty, and they differ by 4.
"""

import prtpy
from prtpy.partitioning.integer_programming import optimal

print(prtpy.partition(algorithm=optimal, numbins=2, items=[3, 5], weights=[1, 2]))  # [[], [3, 5]]
