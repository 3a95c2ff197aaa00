"""A whole site in one file, and back. docs/backup.md gives the format."""
