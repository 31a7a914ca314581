"""The examples in the manual and in the docstrings."""

import doctest
from pathlib import Path

import pytest

import escalier

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_pages(page):
    text = (ROOT / page).read_text(encoding="utf-8").replace("```", "")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert results.attempted > 0 and results.failed == 0


@pytest.mark.parametrize("module", [escalier, escalier._ideal])
def test_docstrings(module):
    results = doctest.testmod(module)
    assert results.attempted > 0 and results.failed == 0
