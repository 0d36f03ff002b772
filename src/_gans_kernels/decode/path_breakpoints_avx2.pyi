ADDRESS: int  # of its `Path`, the table of functions in profile.pxd
VECTORS: str
