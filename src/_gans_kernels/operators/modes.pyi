"""The drawing, mutation and repair of modes. All of it is for other kernels."""
