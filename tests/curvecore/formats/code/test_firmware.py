"""The C as firmware uses it: through a header, from C++, and on a small processor."""

import re
import subprocess

import pytest

import curvecore as cc
from tests.curvecore.formats.code.cases import (
    DECAY,
    THERMISTOR,
    encoded,
    export_of,
    functions,
    paths,
)

NTC = export_of(THERMISTOR, "pchip", space="log-y")
_CALLER = """
#include <math.h>
#include <stdio.h>
#include "ntc.h"
#include "ntc.h"
int main() {
    printf("%f %d", ntc(lround(20 * NTC_X_SCALE)) / NTC_Y_SCALE, ntc(1 << 30) == NTC_NO_VALUE);
}
"""


def test_cpp_calls_a_table_through_its_header(tmp_path):
    options = {"tolerance": "0.1%", "numbers": "int32", "header": True}
    encoded("c-table", NTC, "ntc", **options).save(tmp_path / "ntc.c")
    (tmp_path / "main.cpp").write_text(_CALLER)
    subprocess.run(["cc", "-c", "ntc.c"], cwd=tmp_path, check=True)
    subprocess.run(["c++", "main.cpp", "ntc.o", "-o", "main"], cwd=tmp_path, check=True)
    ohms, no_value = subprocess.check_output([tmp_path / "main"]).split()
    assert float(ohms) == pytest.approx(THERMISTOR[4, 1], rel=1e-3) and no_value == b"1"


def test_a_header_replaces_only_its_own_kind_and_a_stale_one_is_named(tmp_path):
    source, header = tmp_path / "ntc.c", tmp_path / "ntc.h"
    header.write_text("/* Mine. */")
    with pytest.raises(cc.CurveError, match="did not write it"):
        encoded("c", NTC, "ntc", header=True).save(source)
    assert header.read_text() == "/* Mine. */" and not source.exists()
    assert encoded("c", NTC, "ntc").save(source) == ()
    header.unlink()
    for numbers in ("double", "float"):
        encoded("c", NTC, "ntc", header=True, numbers=numbers).save(source)
        assert f"{numbers} ntc({numbers} x);" in header.read_text()
    assert "earlier export" in encoded("c", NTC, "ntc").save(source)[0]


@pytest.mark.parametrize("format", ["c", "c-table"])
def test_a_short_double_stops_the_build(format, tmp_path):
    (tmp_path / "float.h").write_text("#define DBL_MANT_DIG 24\n")

    def complaint(numbers):
        source = encoded(format, functions()["model-none"], numbers=numbers).content
        command = ["cc", "-E", "-x", "c", "-I", tmp_path, "-"]
        return subprocess.run(command, input=source, capture_output=True).stderr

    assert b"--numbers float" in complaint("double") and complaint("float") == b""


def test_on_an_avr_every_array_is_in_flash_and_is_read_from_there():
    outputs = []
    for export in (functions()["falling-rational-continue"], paths()["space"]):
        outputs.append(encoded("c", export, numbers="float"))
        for numbers in ("float", "int16"):
            outputs.append(encoded("c-table", export, numbers=numbers, tolerance=0.1))
    for output in outputs:
        text = output.content.decode()
        text, arrays = re.subn(r"static const \w+ \w+[][\d]+ CURVE_IN_FLASH =", "", text)
        # A row of pieces is handed on by its address.
        text = re.sub(r"CURVE_ENTRY\(.*?\)|curve_polynomial\(curve_pieces", "", text)
        assert arrays == 2 and not re.search(r"\b(curve_\w+|c)\[", text)


def test_nothing_is_used_that_avr_libc_lacks():
    logarithm = export_of(DECAY, "least-squares", basis=["1", "log2(x)"])
    assert b"log2f" not in encoded("c", logarithm, numbers="float").content
    step = export_of(DECAY, "least-squares", basis=["1", "erf(x-2)"])
    assert b"erff" not in encoded("c", step, numbers="float").content
    assert b"1e-300" not in encoded("c", functions()["log-log-continue"]).content
