"""Line ends and counts of bytes, in synthetic text."""

from pathlib import Path

import pytest

from geowind.errors import TableError
from geowind.io.text import count_bytes, decode


@pytest.mark.parametrize("data", [b"a\r\nb\r\nc", b"\xef\xbb\xbfa\rb\rc", b"a\rb\r\nc", b"a\rb\nc"])
def test_every_kind_of_line_end_ends_one_line(data):
    assert decode(data, Path("a.csv"), TableError) == ("a\nb\nc", "utf-8")


@pytest.mark.parametrize("pattern", [b"\n", b"\r\n"])
def test_bytes_are_counted_across_the_edges_of_blocks(pattern):
    assert count_bytes(b"a\r\n" * 400_000, pattern) == 400_000
