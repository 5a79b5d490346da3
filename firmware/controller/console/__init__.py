"""The console: conversations with hosts, words to values, and the commands."""
