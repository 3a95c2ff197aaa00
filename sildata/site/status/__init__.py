"""The status page: whether background jobs are being done, and which have failed."""
