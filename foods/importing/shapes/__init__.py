"""The shapes that kitchens give their worksheets. Each turns one into plain rows, or says that it has another shape."""
