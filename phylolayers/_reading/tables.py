"""Lists and tables of names."""

import csv


def read_table(data: bytes, file: str) -> tuple[tuple[str, ...], ...]:
    lines = read_names(data, file)
    reader = csv.reader(lines, delimiter=max(",;\t", key="".join(lines).count))
    return tuple(tuple(cell.strip() for cell in line) for line in reader)


def read_names(data: bytes, file: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, data.decode("utf-8-sig").splitlines())))


def read_pairs(data: bytes, file: str) -> tuple[tuple[str, str], ...]:
    return tuple((line[0], line[1]) for line in read_table(data, file))


def read_links(data: bytes, file: str) -> tuple[tuple[str, str], ...]:
    header, *lines = read_table(data, file)
    if len(header) == 2:
        return read_pairs(data, file)
    return tuple(
        (line[0], name) for line in lines for name, cell in zip(header, line, strict=True) if cell == "1"
    )
