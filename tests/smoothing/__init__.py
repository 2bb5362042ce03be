"""`smooth`."""
