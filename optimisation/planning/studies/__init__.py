"""Studies: what a menu costs at each allowed miss, and how appealing it can be at each budget."""
