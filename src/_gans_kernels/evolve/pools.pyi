from typing import final

@final
class Pools:
    @property
    def capacity(self) -> int: ...
    @property
    def most_children(self) -> int: ...
