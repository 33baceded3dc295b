"""Tables written as Windows and spreadsheets save them."""

import re
from datetime import datetime, timedelta

import openpyxl


def stamps(year=2023, step_min=60, pattern="%Y-%m-%d %H:%M", years=1, late_min=0):
    start = datetime(year, 1, 1)
    count = (datetime(year + years, 1, 1) - start) // timedelta(minutes=step_min)
    return [f"{start + timedelta(minutes=index * step_min + late_min):{pattern}}" for index in range(count)]


def table_text(heading, *columns, separator=","):
    lines = [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([heading, *lines] if heading else lines) + "\n"


def continental(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(",", ";"))


def padded(text):
    lines = text.splitlines()
    width = max(line.count(",") for line in lines)
    return "".join(line + "," * (width - line.count(",")) + "\r\n" for line in lines) + "," * width + "\r\n"


ENCODINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian with no mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252 with CRLF": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "UTF-8 with a stray byte": lambda text: text.encode() + b"# M\xfcller\n",
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
}
LAYOUTS = {
    "semicolons and decimal commas": continental,
    "tabs": lambda text: text.replace(",", "\t"),
    "tabs and decimal commas": lambda text: continental(text).replace(";", "\t"),
    "declared separator": lambda text: "sep=;\n" + text.replace(",", ";"),
    "title rows": lambda text: "Exported from Büro 2.1\nProject: 12, Main Street\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n", 3) + "\n\n",
    "a rule under the headings": lambda text: text.replace("\n", "\n--------\n", 1),
    "dashes for units": lambda text: text.replace("\n", "\n,-\n", 1),
    "padded rows": padded,
    "upper case": str.upper,
    "quoted": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "spaces round cells": lambda text: text.replace(",", " , "),
}
FORMS = ENCODINGS | {name: lambda text, to=to: to(text).encode() for name, to in LAYOUTS.items()}


def save_workbook(path, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return str(path)
