from typing import Any, Self, final

@final
class SimulationTables:
    def __new__(cls, rules: Any) -> Self: ...
