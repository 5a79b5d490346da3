"""The LP3933 and the LP8545 on the console. Each module's `Chip` looks after one of them."""
