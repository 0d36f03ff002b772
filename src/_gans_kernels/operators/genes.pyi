# Nothing here is for Python: other kernels call it through genes.pxd.
