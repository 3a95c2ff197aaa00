"""The parts of the library that need SIFs and their results: impact, uses and replacement."""
