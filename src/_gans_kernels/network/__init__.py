"""A problem's precedence graph, modes and resources, in the form that the kernels read."""
