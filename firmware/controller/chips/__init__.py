"""Keeps the LP3933 and the LP8545 running. Each module's `Chip` looks after one of them."""
