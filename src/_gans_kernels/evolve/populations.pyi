from typing import final

@final
class Populations:
    @property
    def capacity(self) -> int: ...
    @property
    def most_children(self) -> int: ...
