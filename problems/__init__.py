"""Problems, solutions, exact numbers and the objectives' definitions: what every method shares."""
