"""The packed forest and what is read from it."""
