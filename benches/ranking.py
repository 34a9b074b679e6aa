#!/usr/bin/env python3
"""Print the mean nDCG@10 of a site that serves a public test collection.

    ranking.py BASE_URL cranfield|cisi local|all

The queries, judgments and measure come from tools/testsets.py, beside the corpus.
"""

import importlib
import json
import os
import sys
import urllib.parse
import urllib.request
from pathlib import Path
from statistics import mean


def ranking(base: str, words: str, scope: str) -> list[str]:
    query = urllib.parse.urlencode({"q": words, "match": "any", "limit": 10, "scope": scope})
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"{base}/api/search?{query}") as reply:
        answer = json.load(reply)
    if answer["unanswered"]:
        sys.exit(f"no answer from {answer['unanswered']}")
    return [hit["docid"].split(":", 1)[1] for hit in answer["hits"]]


def ndcg(base: str, collection: str, scope: str) -> float:
    sys.path.append(str(Path(os.environ["DIENST_CORPUS"]).parent / "tools"))
    testsets = importlib.import_module("testsets")
    scores: list[float] = [
        testsets.ndcg_at_10(ranking(base, topic.words, scope), topic.relevant)
        for topic in testsets.topics(collection)
    ]
    return mean(scores)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(f"{ndcg(*sys.argv[1:]):.4f}")
