"""The kernels of the building blocks. They read and write the times and modes of the project."""
