# Other kernels call it through blocks.pxd.
from typing import final

@final
class Blocks: ...
