"""The Python side of BitBake Lens: the `d` object, and the surroundings in which metadata runs."""
