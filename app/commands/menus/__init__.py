"""The rows of the command table, menu by menu."""
