"""A real `sildata serve` and a real browser. `fixtures.py` is the way in."""
