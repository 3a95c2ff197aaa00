"""`sildata calc`: results for SIF documents in a file, with no database."""

import argparse
import json
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from calculations.calc_table import printable, report
from calculations.engine import (
    DEFAULT_METHOD,
    MAX_SAMPLES,
    METHODS,
    DocumentError,
    MethodNotApplicable,
    Result,
    calculate,
)


class _Refusal(Exception):
    pass


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="sildata calc", description="Calculate one SIF document, or a list of them. Needs no database."
    )
    parser.add_argument("file", metavar="FILE", help="a JSON file, or - for standard input")
    parser.add_argument("--method", choices=METHODS, default=DEFAULT_METHOD, help="default: %(default)s")
    parser.add_argument(
        "--samples",
        type=_samples,
        default=0,
        metavar="N",
        help="add the uncertainty, from N samples (try 1024)",
    )
    parser.add_argument("--json", action="store_true", help="print a JSON list with one result per SIF")
    options = parser.parse_args(argv)
    try:
        results = list(_results(_read(options.file), options.method, options.samples))
    except _Refusal as refusal:
        source = "standard input" if options.file == "-" else options.file
        print(printable(f"sildata calc: {source}: {refusal}"), file=sys.stderr)
        return 1
    if options.json:
        lines = (json.dumps(result.as_dict(), allow_nan=False) for result in results)
        return _write("[\n" + ",\n".join(lines) + "\n]")
    return _write("\n".join(map(printable, report(results, options.method))))


def _samples(text: str) -> int:
    if not (text.isdecimal() and int(text) <= MAX_SAMPLES):
        raise argparse.ArgumentTypeError(f"must be a whole number from 0 to {MAX_SAMPLES}")
    return int(text)


def _read(file: str) -> Any:
    try:
        # Given bytes, json tells UTF-8, UTF-16 and UTF-32 apart, with or without a byte-order mark.
        content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        return json.loads(content, object_pairs_hook=_without_duplicates)
    except OSError as error:
        raise _Refusal(f"Cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise _Refusal("Is not UTF-8 or UTF-16 text. Save it as JSON in UTF-8.") from None
    except json.JSONDecodeError as error:
        raise _Refusal(
            f"Is not valid JSON: {error.msg} (line {error.lineno}, column {error.colno})."
        ) from None
    except RecursionError:
        raise _Refusal("Is nested too deeply to be a SIF document.") from None
    except ValueError:
        raise _Refusal("Holds a number with too many digits.") from None


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = data.get("tag", data.get("name"))
        where = f"the object for {owner}" if isinstance(owner, str) else "one object"
        raise _Refusal(f'The key "{key}" is given more than once in {where}.')
    return data


def _results(content: Any, method: str, samples: int) -> Iterator[Result]:
    documents = content if isinstance(content, list) else [content]
    if not documents:
        raise _Refusal("The list holds no SIF document.")
    for number, document in enumerate(_with_progress(documents), start=1):
        try:
            yield calculate(document, method, samples=samples)
        except (DocumentError, MethodNotApplicable) as error:
            name = document.get("name") if isinstance(document, dict) else None
            where = [f"document {number}"] if isinstance(content, list) else []
            where += [name[:80]] if isinstance(name, str) and name.strip() else []
            cause = f"The {method} method does not apply. " if isinstance(error, MethodNotApplicable) else ""
            raise _Refusal(": ".join([*where, f"{cause}{error}"])) from None


def _with_progress(documents: list[Any]) -> Iterable[Any]:
    if len(documents) == 1 or not sys.stderr.isatty():
        return documents
    from tqdm import tqdm  # Slow to import, and of no use in a pipeline.

    return tqdm(documents, unit="SIF", delay=1, leave=False)


def _write(text: str) -> int:
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0
