# Other kernels call it through memory.pxd.
from typing import final

@final
class Memory: ...
