"""How long a large drawing takes to pass through `batten export --drawing`, and in what memory.

    python benchmarks/drawing.py [PATHS]

The drawing has 50,000 closed paths of four cubics each, in groups of 100. It must come back to
the letter, within 15 s of processor time.
"""

import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path


def drawing(count: int) -> str:
    chance = random.Random(0)
    lines = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 1000">']
    for first in range(0, count, 100):
        lines.append(f'<g transform="translate({first % 7} 2)" stroke="black">')
        for number in range(first, min(first + 100, count)):
            start = " ".join(f"{chance.uniform(0, 1000):.2f}" for _ in range(2))
            steps = " ".join(f"{chance.uniform(-5, 5):.2f}" for _ in range(4 * 6))
            color = f"#{chance.randrange(2**24):06x}"
            lines.append(f'<path id="p{number}" fill="{color}" d="M{start}c{steps}z"/>')
        lines.append("</g>")
    return "\n".join([*lines, "</svg>\n"])


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 50_000
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.svg"), Path(folder, "out.svg")
        source.write_text(drawing(count))
        batten = Path(sys.executable).with_name("batten")
        subprocess.run([batten, "export", source, "-o", result, "--drawing"], check=True)
        same = source.read_bytes() == result.read_bytes()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds, megabytes = used.ru_utime + used.ru_stime, used.ru_maxrss / 1024
    print(f"{count:,} paths: {seconds:.1f} s, {megabytes:.0f} MB, {'same' if same else 'CHANGED'}")


if __name__ == "__main__":
    main()
