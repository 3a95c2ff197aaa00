"""A run in words and rows, the same on its page and in its report. Reads nothing but the run."""
