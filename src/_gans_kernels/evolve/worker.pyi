# Other kernels call it through worker.pxd.
from typing import final

@final
class Worker: ...
