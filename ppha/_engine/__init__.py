"""Plan the work and hand it to the kernel. Everything here is a plain array."""
