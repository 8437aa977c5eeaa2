"""Feed mutated model files to the readers.

    python scripts/fuzz.py --runs 100000 --seed 1 [FILE...]

Each input must be refused with an InputError, or give a model that survives being written and read again.
Inputs that do neither are saved in the current folder. Exits 1 if there are any.
"""

from __future__ import annotations

import argparse
import contextlib
import random
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from ecodyn.errors import InputError
from ecodyn.model.export import export_model
from ecodyn.model.load import load_model, parse_model
from ecodyn.model.write import describe_claim, write_model

SAMPLES = sorted((Path(__file__).resolve().parent.parent / "tests" / "model" / "samples").iterdir())
_WORDS = r"""
( ) [ ] { } , : - + * / ^ ** = == <= != < > & | ! ' " # % @ ? . _ ~ \ \\ $ ; 0 1 1.5 1e999 1e-3 0,5 9^9^9 -1 t e x pi
pi() exp( min( and or not any all true E.x ddt( diff( coeff( stable( piecewise( &a *a !!str --- − × ² ₁ µ ≤ ½ √ ẋ é ٣
\frac \frac{ \left( \right) \dot{x} \alpha_ \sqrt[ \sin \text{ \over \begin{cases} \end{align} ^{ _{ [1..3] [j] %[1..2]
if( )then( )else( par init aux done <apply> </apply> <ci>x</ci> <cn>0</cn> <plus/> <piecewise/> <sep/> NaN INF false
"""
WORDS = [*_WORDS.split(), " ", "\n", "\t", "\n  ", ": ", "\n- ", "\0", "\x85", "\u2028", "\ufeff", "\u00a0"]


def mutate(text: str, chance: random.Random, markup: bool) -> bytes:
    """A few edits of tokens, lines or bytes. XML is cut into whole tags and values, so that it often stays XML."""
    token = r'<\w+/>|<c[in]>[^<]*</c[in]>|(?<==")[^"]*|.' if markup else r"\\?\w+|."
    for _ in range(chance.choice([1, 1, 1, 2, 3, 6])):
        by_line = chance.random() < 0.3
        parts = text.splitlines(keepends=True) if by_line else re.findall(token, text, re.DOTALL)
        places = [index for index, part in enumerate(parts) if not markup or len(part) > 1 or part.isdigit()]
        if not places:
            break
        here, there = chance.choice(places), chance.choice(places)
        word = chance.choice(WORDS)
        parts[here] = chance.choice(["", parts[there], parts[there], word, word + parts[here], parts[here] * 2])
        text = "".join(parts)
    data = bytearray(text.encode(chance.choice(["utf-8"] * 18 + ["utf-16", "cp1252"]), "replace"))
    if data and chance.random() < 0.03:
        data[chance.randrange(len(data))] = chance.randrange(256)
    return bytes(data)


def check(path: Path) -> str:
    try:
        model = load_model(path)
    except InputError as error:
        assert error.cause and error.fix and error.path == str(path), f"an incomplete message: {error}"
        return "refused"
    assert parse_model(write_model(model)) == model, "the model changed on being written and read"
    assert all("\n" not in describe_claim(claim) for claim in model.claims)
    for name in ("sbml", "xpp", "latex"):
        with contextlib.suppress(InputError):
            export_model(model, name)
    return "read"


def fuzz(samples: Sequence[Path], runs: int, seed: int) -> Iterator[tuple[str, Path, float, str]]:
    """For each run: `read`, `refused` or `failed`, the input, the seconds it took, and any traceback."""
    chance = random.Random(seed)
    texts = [(sample.suffix, sample.read_text(encoding="utf-8")) for sample in samples]
    with tempfile.TemporaryDirectory() as folder:
        for run in range(runs):
            suffix, text = texts[run % len(texts)]
            path = Path(folder, f"input{suffix}")
            path.write_bytes(mutate(text, chance, suffix in (".xml", ".sbml")))
            began = time.process_time()
            try:
                outcome, trace = check(path), ""
            except Exception:
                outcome, trace = "failed", traceback.format_exc(limit=-3)
            yield outcome, path, time.process_time() - began, trace


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("samples", nargs="*", type=Path, default=SAMPLES, help="files to mutate")
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    tally: Counter[str] = Counter()
    slowest, seen = 0.0, set()
    for run, (outcome, path, seconds, trace) in enumerate(fuzz(arguments.samples, arguments.runs, arguments.seed)):
        tally[outcome] += 1
        slowest = max(slowest, seconds)
        place = (path.suffix, *re.findall(r"line \d+, in \w+", trace))
        if trace and place not in seen:
            seen.add(place)
            Path(name := f"fuzz-{arguments.seed}-{run}{path.suffix}").write_bytes(path.read_bytes())
            print(f"{name}\n{trace}")
    print(", ".join(f"{count} {outcome}" for outcome, count in sorted(tally.items())), f"(slowest {slowest:.2f} s)")
    return int(bool(seen))


if __name__ == "__main__":
    sys.exit(main())
