"""Helpers for the tests of tables."""

import csv
import io

import openpyxl

import gans_core as gans
from gans_core.formats import parse
from gans_core.formats.table.columns.options import read_options

NO_OPTIONS = {"sheet": None, "capacities": None, "columns": None, "ignore": ()}


def read(table, name="plan.csv", **options):
    """From the bytes of a file, or from text in which " / " parts the rows."""
    data = table if isinstance(table, bytes) else (table.replace(" / ", "\n") + "\n").encode()
    return parse(data, name, read_options(**NO_OPTIONS | options))


def makespan(table, **options):
    """In the table's unit."""
    project = read(table, **options)
    return gans.solve(project, schedules=200).makespan * project.tick


def rows_of(table):
    return list(csv.reader(table.split(" / ")))


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode()


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows_of(rows) if isinstance(rows, str) else rows:
            sheet.append([None if cell == "" else cell for cell in row])
    return book


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def as_workbook(**sheets):
    return saved(book_of(**sheets))
