# Other kernels call it through lists.pxd.
from typing import final

@final
class ActivityLists: ...
