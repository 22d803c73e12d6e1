"""The search over orders: its network of best times, its clashes and what it learns."""
