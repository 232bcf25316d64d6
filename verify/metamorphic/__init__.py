"""A check with no oracle: answers to related instances must fit each other."""
