"""What a menu means in money, and what its rules cost."""
