"""Spreadsheets in memory."""

from io import BytesIO
from zipfile import ZipFile

import openpyxl

from railway import read_request


def unzip(data):
    with ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def read_files(files, **options):
    """`files` maps names to text or bytes."""
    content = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    return read_request([(name, BytesIO(data)) for name, data in content.items()], **options)


def load(data):
    return openpyxl.load_workbook(BytesIO(data))


def saved(book):
    out = BytesIO()
    book.save(out)
    return out.getvalue()
