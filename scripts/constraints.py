"""Usage: constraints.py REPORT OUTPUT. Writes the names and versions in pip's installation report."""

import json
import sys
from pathlib import Path

report, output = map(Path, sys.argv[1:])
packages = [entry["metadata"] for entry in json.loads(report.read_bytes())["install"]]
pins = sorted(f"{each['name'].lower()}=={each['version']}" for each in packages if each["name"] != "sildata")
output.write_text("\n".join(["# Written by `make constraints`.", *pins, ""]))
