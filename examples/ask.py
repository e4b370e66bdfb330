"""Ask an index for the recipes that a pantry allows: python3 ask.py INDEX ELEMENT..."""

import json
import subprocess
import sys

with subprocess.Popen(["scjoin", "ask", sys.argv[1]], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as index:
    assert index.stdin and index.stdout
    print(json.dumps({"subsets": sys.argv[2:]}), file=index.stdin, flush=True)
    print(*sorted(json.loads(index.stdout.readline())["ids"]))
