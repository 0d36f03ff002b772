# Other kernels call it through decoder.pxd.
from typing import final

@final
class Decoder: ...
