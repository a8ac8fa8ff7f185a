"""The risk study: what a menu costs at each allowed miss."""
