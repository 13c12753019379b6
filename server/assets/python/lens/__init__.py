"""The Python side of BitBake Lens: the `d` object, and the host on which metadata runs."""
