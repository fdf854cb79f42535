"""Compiling many exported files at once, and calling their functions on arrays."""

import subprocess

import numpy as np

STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-Wconversion", "-Wmissing-declarations"]
_MAIN = """
#include <stdio.h>
#define EACH(statement) for (long k = 0; k < count; k++) {{ \\
    double in; if (fread(&in, 8, 1, stdin) != 1) return 1; statement }}
#define GIVE(value) {{ double out = (double)(value); fwrite(&out, 8, 1, stdout); }}
int main(void) {{
    long count;
{}
    return 0;
}}
"""


class Program:
    """Add files, each with its inputs; `run` compiles them as one, and gives each one's results."""

    def __init__(self):
        self.sources, self.calls, self.inputs, self.shapes = [], [], [], {}

    def add(self, name, source, inputs, type="double", dimension=0):
        """A `dimension` makes it a path, and inputs in pairs a family."""
        call = f"GIVE({name}(({type})in))"
        if np.ndim(inputs) == 2:
            second = "double value; if (fread(&value, 8, 1, stdin) != 1) return 1;"
            call = f"{second} GIVE({name}(({type})in, ({type})value))"
        if dimension:
            give = " ".join(f"GIVE(p[{k}])" for k in range(dimension))
            call = f"{type} p[{dimension}]; {name}(({type})in, p); {give}"
        self.sources.append(source)
        self.calls.append(f"    count = {len(inputs)}; EACH({call})")
        self.inputs.append(np.ravel(inputs))
        self.shapes[name] = (len(inputs), dimension) if dimension else (len(inputs),)

    def run(self, folder, sanitized=False):
        file = folder / "all.c"
        main = _MAIN.format("\n".join(self.calls))
        file.write_bytes(b"".join(self.sources) + main.encode())
        _succeed(["c++", "-x", "c++", "-fsyntax-only", *STRICT, file])
        options = ["-std=c99", "-ffp-contract=off", "-Wdouble-promotion", *STRICT]
        if sanitized:
            options += ["-fsanitize=undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
        _succeed(["cc", *options, file, "-o", folder / "all", "-lm"])
        given = np.concatenate(self.inputs).astype(float).tobytes()
        values = np.frombuffer(_succeed([folder / "all"], given))
        parts = np.split(values, np.cumsum([np.prod(shape) for shape in self.shapes.values()]))
        return {
            name: part.reshape(shape) for (name, shape), part in zip(self.shapes.items(), parts)
        }


def _succeed(command, given=b""):
    done = subprocess.run(command, input=given, capture_output=True)
    assert done.returncode == 0 and not done.stderr, done.stderr.decode(errors="replace")[:3000]
    return done.stdout
