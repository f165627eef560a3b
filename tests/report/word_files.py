"""Reading a Word file back."""

import re

from docx.oxml.ns import qn


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def text_of(paragraph):
    """With the numbers of its fields, which python-docx leaves out."""
    return "".join(each.text or "" for each in paragraph._p.iter(qn("w:t"))).replace("\u00a0", " ")


def text_from(document, heading, n_chapters=2):
    """The paragraphs of the chapter with this heading, and of the next."""
    paragraphs = document.paragraphs
    starts = [at for at, paragraph in enumerate(paragraphs) if paragraph.style.name == "Heading 1"]
    own = [paragraphs[at].text for at in starts].index(heading)
    return list(map(text_of, paragraphs[starts[own] + 1 : starts[own + n_chapters]]))


def written_numbers(text, language):
    """As they are written, but with a decimal point and no marks of thousands."""
    text = text.replace("−", "-")
    if language == "fr":
        text = re.sub(r"(?<=\d),(?=\d)", ".", re.sub(r"(?<=\d)\s(?=\d{3}\b)", "", text))
    return re.findall(r"-?\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d)", "", text))


def numbers(text, language):
    return list(map(float, written_numbers(text, language)))


def is_rounded_from(written, value):
    """Whether a number is the value to its last digit, or to its last that is not a 0. It has two digits or more."""
    whole, _, decimals = written.lstrip("-").partition(".")
    n_zeros = min(len(whole) - len(whole.rstrip("0")), max(len(whole) - 2, 0))
    step = 10.0 ** (-len(decimals) if decimals else n_zeros)
    return abs(float(written) - value) <= 0.5001 * step
