"""Problems as the model check sees them: the spaces of solutions, one file each, and the costs on them."""
