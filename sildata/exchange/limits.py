"""What one import may hold. Past these it is refused before any row is written."""

MB = 1024 * 1024

FILE_BYTES = 200 * MB
UNPACKED_BYTES = 1000 * MB
ROWS = 2_000_000
COLUMNS = 500
FILES = 100
