"""Harvests the repository at the given address with Sickle, and prints each record's identifier."""

import sys

from sickle import Sickle  # type: ignore[import-untyped]


def main(address: str) -> None:
    for record in Sickle(address, http_method="POST").ListRecords(metadataPrefix="oai_dc"):
        if not record.metadata["title"]:
            sys.exit(f"{record.header.identifier} has no title")
        print(f"identifier: {record.header.identifier}")


if __name__ == "__main__":
    main(sys.argv[1])
