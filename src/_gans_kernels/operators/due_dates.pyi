# Other kernels call it through due_dates.pxd.
from typing import final

@final
class Projects: ...
