"""Tells the form of a file from its content, and names the forms that are not read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice

from mpsunrise.errors import InputError
from mpsunrise.files import containers, series_text, tsil_text
from mpsunrise.files.decoding import Text, as_text
from mpsunrise.files.forms import arrays, delimited, json_text, wolfram, workbook
from mpsunrise.files.forms.splitting import COMMENT
from mpsunrise.files.records import Reading, Records

_BINARY = {
    containers.WORKBOOK: workbook.read_workbook,
    containers.ARRAY: arrays.read_arrays,
    containers.ARRAYS: arrays.read_arrays,
}
_JSON = re.compile(
    r"""\{\s*(\}|$|\w+\s*:(?!>)|"[^\n]*?"\s*:(?!>))"""  # an object, even a broken one
    r"""|\[\s*([\[\]{]|$)|\[["0-9-](?=[^\n]*,)[^\n]*\],?\n"""  # a list of rows, or a list a line
)
_WOLFRAM = re.compile(r"(\(\*.*?\*\)\s*)*+([\w\[\]]+\s*=\s*)?(\{|<\|)", re.DOTALL)
_NOT_READ = {
    r"(?i)<(!doctype html|html|table)\b": "an HTML page",
    r"<\?xml\b": "XML",
    r"\\(begin\{(tabular|table|longtable)|documentclass)": "LaTeX",
    r"\{\\rtf": "rich text",
    r"\(\* Content-type: application/(vnd\.wolfram\.)?mathematica|Notebook\[": "a Mathematica notebook",
    r'\{\s*"cells":\s*\[': "a Jupyter notebook",
    r"array\(\[|\[\[ ?[-0-9.e+j]+ +[-0-9]": "an array as numpy prints it, with digits and rows left out",
    r"[\[(\s]*\{\s*'": "printed by Python, with quotation marks that JSON does not have",
    r'"?[\w^]+"? -> [^\n]* -> ': "a table of Mathematica's rules without their braces, which Export to .m keeps",
    r"version https://git-lfs": "a pointer of Git LFS, in place of the file itself",
}


@contextmanager
def open_form(source: containers.Source, reading: Reading) -> Iterator[Records | Text]:
    """The records of a file, or its text if it has no columns: TSIL's or 3VIL's, or for a family a printed series."""
    with containers.open_bytes(source) as (data, kind):
        if kind in _BINARY:
            yield _BINARY[kind](data, reading)
        elif kind:
            raise _not_read(reading, kind)
        else:
            with as_text(data, reading.file) as text:
                yield _text_form(text, reading)


def _text_form(text: Text, reading: Reading) -> Records | Text:
    if reading.selection and series_text.is_series(text):
        if reading.titles:
            reading.remark("this is a printed series, to which --columns does not apply")
        return text
    if not reading.selection and series_text.is_series(text, 200):
        raise InputError(f"{reading.file} is a result of pySecDec or AMFlow; give its propagators with --family")
    if not reading.selection and tsil_text.is_tsil(text):
        if reading.titles:
            reading.remark("this is the text of TSIL or 3VIL, to which --columns does not apply")
        return text
    lines = (line[:10_000] for line in text.lines() if line.strip() and not COMMENT.match(line))
    head = "".join(islice(lines, 100)).strip() + "\n"
    for pattern, kind in _NOT_READ.items():
        if re.match(pattern, head):
            raise _not_read(reading, kind)
    if _JSON.match(head):
        return partial(json_text.read_json, text, reading)
    if _WOLFRAM.match(head):
        return wolfram.read_wolfram(text, reading)
    return partial(delimited.read_delimited, text, reading)


def _not_read(reading: Reading, kind: str) -> InputError:
    return InputError(f"{reading.file} is {kind}; that form is not read. Give the table as CSV, JSON, .xlsx or .npy")
