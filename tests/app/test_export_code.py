"""Taking a curve away as code, from the Export dialog and from the command line."""

import re

import numpy as np
import openpyxl
import pytest
from PySide6.QtGui import QGuiApplication

from batten.cli.main import main
from tests.app.driver import wait_for
from tests.curvecore.formats.code.cases import THERMISTOR


def shown_options(dialog):
    return [name for name, field in dialog.options.fields.items() if field.widget.isVisible()]


def previewed(dialog):
    wait_for(lambda: not dialog.background.busy)
    return dialog.preview.text.toPlainText()


@pytest.fixture
def engineer(user):
    user.load(THERMISTOR, ["pchip"], mode="function", labels=("T (°C)", "R (Ω)"))
    return user


def test_an_integer_table_within_a_percentage(engineer, tmp_path):
    def adjust(dialog):
        assert shown_options(dialog) == [
            "tolerance", "numbers", "steps", "fewer_rows", "short_digits", "header", "inverse",
        ]  # fmt: skip
        engineer.enter(dialog.options, "tolerance", "0.99%")
        engineer.choose(dialog.options, "numbers", "16-bit")
        assert previewed(dialog) == "" and "choose 32 bits" in dialog.summary.text()
        assert not dialog.write.isEnabled() and not dialog.copy.isEnabled()
        engineer.choose(dialog.options, "numbers", "32-bit")
        assert shown_options(dialog)[3:] == [
            "x_scale",
            "y_scale",
            "fewer_rows",
            "header",
            "inverse",
        ]
        engineer.enter(dialog.options, "x_scale", "256")
        assert "X_SCALE 256.0" in previewed(dialog) and dialog.preview.plot.isVisible()
        rows = int(dialog.summary.text().split()[0])
        engineer.button("Fewer rows", dialog)
        previewed(dialog)
        assert int(dialog.summary.text().split()[0]) < 0.8 * rows
        assert 0.9 < float(re.search(r"is (\S+)% of R", dialog.summary.text())[1]) <= 1

    engineer.export("C: lookup", tmp_path / "ntc.c", adjust)
    assert "int32_t ntc(int32_t x)" in (tmp_path / "ntc.c").read_text("utf-8")


def test_each_format_copies_what_it_previews(engineer):
    def answer(dialog):
        for kind, words in (("C: the curve", "(double x)"), ("Python", "def "), ("Spread", "=IF(")):
            engineer.choose(dialog.form, "kind", kind)
            preview = previewed(dialog)
            engineer.button("Copy", dialog)
            copied = QGuiApplication.clipboard().text()
            assert words in preview and words in copied and "R (Ω)" in copied
            assert copied == preview or kind == "Spread"
            assert dialog.summary.text().startswith("Copied.")
        engineer.button("Close", dialog)

    engineer.with_dialogs("Ctrl+E", answer)


def test_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    np.savetxt("ntc.csv", THERMISTOR, delimiter=",", header="T,R", comments="")

    def exported(name, flags=""):
        assert main(f"export ntc.csv -o {name} --curves pchip:outside=hold {flags}".split()) == 0
        return tmp_path / name

    assert "double gain(double x)" in exported("gain.c").read_text()
    assert "float gain(float x)" in exported("gain.c", "--numbers float").read_text()
    table = exported("gain.c", "--tolerance 0.2% --numbers int32 --steps power-of-two").read_text()
    assert "int32_t gain(int32_t x)" in table and ">>" in table and "ntc.csv" in table
    names = {}
    exec(exported("gain.py").read_text(), names)
    assert names["gain"]([20, 500]) == pytest.approx(THERMISTOR[[4, -1], 1])
    assert openpyxl.load_workbook(exported("gain.xlsx")).sheetnames[:2] == ["Curve", "Pieces"]
    assert capsys.readouterr().err == ""
    assert main(["export", "ntc.csv", "-o", "no.c", "--tolerance=0.1%", "--numbers=int16"]) == 1
    assert "16-bit integers cannot meet 0.1%" in capsys.readouterr().err
    assert not (tmp_path / "no.c").exists()
