#!/usr/bin/env python3
"""Give a test catalogue to the peers.

    peers.py omega CATALOGUE           write the input of Omega's scriptindex
    peers.py tantivy CATALOGUE FOLDER  index it, and print the seconds that took after parsing
"""

import importlib
import sys
import time
from collections.abc import Iterator
from pathlib import Path

FIELDS = {"ID": "id", "TITLE": "title", "AUTHOR": "author", "DATE": "date", "ABSTRACT": "abstract"}


def records(catalogue: str) -> Iterator[dict[str, str]]:
    for text in Path(catalogue).read_text().replace("\n  ", " ").split("\n\n"):
        record: dict[str, str] = {}
        for tag, _, value in (line.partition(":: ") for line in text.splitlines()):
            if name := FIELDS.get(tag):
                record[name] = f"{record[name]}; {value}" if name in record else value
        if record:
            yield record


def write_omega(catalogue: str) -> None:
    for record in records(catalogue):
        print("".join(f"{name}={value}\n" for name, value in record.items()))


def index_tantivy(catalogue: str, folder: str) -> None:
    tantivy = importlib.import_module("tantivy")
    parsed = list(records(catalogue))
    schema = tantivy.SchemaBuilder()
    for name in FIELDS.values():
        schema.add_text_field(name, stored=True, tokenizer_name="raw" if name == "id" else "en_stem")
    started = time.monotonic()
    writer = tantivy.Index(schema.build(), path=folder).writer(heap_size=512 << 20)
    for record in parsed:
        writer.add_document(tantivy.Document(**record))
    writer.commit()
    writer.wait_merging_threads()
    print(time.monotonic() - started)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["omega", catalogue]:
            write_omega(catalogue)
        case ["tantivy", catalogue, folder]:
            index_tantivy(catalogue, folder)
        case _:
            sys.exit(__doc__)
