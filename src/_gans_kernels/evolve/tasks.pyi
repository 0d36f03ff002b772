# Nothing here is for Python: other kernels call it through fbi.pxd.
