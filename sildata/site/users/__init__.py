"""Logging in, and the pages and API that manage users, their roles and their tokens."""
