# Other kernels call it through crossovers.pxd.
from typing import final

@final
class Crossovers: ...
