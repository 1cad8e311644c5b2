"""The init and optimization stages, and what they know of the target."""
