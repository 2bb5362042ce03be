"""The manual's tables of replacements, run beside the libraries that they name."""
