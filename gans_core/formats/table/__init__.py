"""Task tables as people keep them, in CSV or a workbook.

Every column and row is used, named as ignored, or refused with the flag that settles it.
`vocabulary` holds all the titles and spellings; `reader` calls the other modules in order.
"""
