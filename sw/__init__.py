"""The C library and apps, and the Python that compiles them. The Python is internal."""
