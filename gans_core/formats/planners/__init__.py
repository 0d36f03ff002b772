"""Planners' own files: MS Project XML, `.pod`, `.xer` and `.gan`.

`programs` reads one as it is stored. `translation` makes the `Plan` of that, by the same rules for
every program, and `handing_back` has a schedule written into a copy.
"""
