import numpy as np
import pytest

from curvecore.errors import CurveError
from curvecore.tables.reader import read_table
from tests.curvecore.tables.mutating import assert_read_or_refused
from tests.curvecore.tables.pasting import parse_table


def lvm(x_columns, *segments):
    head = f"LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\t{x_columns}\n***End_of_Header***\n"
    return head + "".join(segments)


def segment(rows, start="0", step="0.1\t0.1", names="U\tI"):
    return (
        f"\t\nChannels\t2\nY_Unit_Label\tV\tA\nX0\t{start}\t{start}\nDelta_X\t{step}\n"
        f"***End_of_Header***\nX_Value\t{names}\tComment\n{rows}"
    )


def test_labview_segments_join_while_x_goes_on():
    rows = "\t1\t5\n\t2\t6\tpump on\n"
    table = parse_table(lvm("No", segment(rows), segment(rows, "0.2"), segment("\t8\t0\n\t9\t0\n")))
    assert table.points.tolist() == [[0, 1], [0.1, 2], [0.2, 1], [0.3, 2]]
    assert (len(table.tables), table.clean) == (2, True)


@pytest.mark.parametrize("options", [{}, {"decimal": "comma"}])
def test_labview_with_decimal_commas_and_a_step_for_each_channel(options):
    text = lvm("No", segment("\t1,250\t5,5\n\t2,500\t6,5\n", step="2,5E-1\t2"))
    assert parse_table(text, **options).points.tolist() == [[0, 1.25], [0.25, 2.5]]
    assert parse_table(text, y="I", **options).points.tolist() == [[0, 5.5], [2, 6.5]]


def test_labview_with_an_x_for_each_channel_commas_and_a_special_block():
    special = "***Start_Special***\n7\t7\n***End_Special***\n"
    rows = f"0\t1\t0\t5\n{special}1\t2\t3\t6\n2\t4\n"
    text = lvm("Multi", segment(rows, names="U\tX_Value\tI")).replace("\t", ",")
    table = parse_table(text)
    assert (table.points.tolist(), table.clean) == ([[0, 1], [1, 2], [2, 4]], True)
    assert table.series == ((1, 2), (3, 4))


def test_labview_without_samples():
    with pytest.raises(CurveError, match="no samples"):
        parse_table(lvm("One", segment("")))


def jcamp(data, count=10):
    return (
        "##TITLE= test $$ a remark\n##JCAMP-DX= 4.24\n##XUNITS= 1/CM\n##X_FACTOR= 0.5\n"
        f"##YFACTOR= 0.1\n##FIRSTX= 50\n##LASTX= 5\n##NPOINTS= {count}\n"
        f"##XYDATA= (X++(Y..Y))\n{data}\n##END=\n"
    )


@pytest.mark.parametrize(
    "data",
    [
        "100 10 12 14 16 16\n50 16 -5 0 50 51",
        "100 1.0E+01, 1.2e1, 14, 16, 16\n50 16 -5 0 50 51",
        "100+10+12+14+16+16\n50+16-5+0+50+51",
        "100A0A2A4A6A6\n50A6e@E0E1",
        "100A0A2A4A6T\n50A6e@E0E1",
        "100A0KKK%\n60A6%k1NN0J\n10E1",
        "100A0KU%T\n50A6k1NN0J\n10E1",
    ],
    ids=["plain", "exponents", "packed", "squeezed", "repeats", "differences", "both"],
)
def test_every_jcamp_form_gives_the_same_spectrum(data):
    table = parse_table(jcamp(data))
    assert table.points[:, 0].tolist() == list(range(50, 0, -5))
    assert table.points[:, 1].tolist() == [1, 1.2, 1.4, 1.6, 1.6, 1.6, -0.5, 0, 5, 5.1]
    assert (table.clean, table.title, table.labels[0]) == (True, "test", "1/CM")


@pytest.mark.parametrize(
    ("data", "doubt"),
    [
        ("100A0KU%T\n50A7k1NN0J\n10E2", "check value"),
        ("100 10 12 14 16 16", "promises 10 points"),
        ("100 10 12 14 16 16\n500 16 -5 0 50 51", "disagrees"),
    ],
)
def test_a_damaged_spectrum_is_doubtful(data, doubt):
    table = parse_table(jcamp(data))
    assert not table.clean and doubt in " ".join(table.notes)


def test_repeats_cannot_fill_the_memory():
    with pytest.raises(CurveError, match="limit"):
        parse_table(jcamp("100As99999999999"))


def test_jcamp_pages_and_peak_tables():
    text = (
        "##TITLE= run\n##NTUPLES= MASS SPECTRUM\n##VAR_NAME= MASS, COUNT, TIME\n##SYMBOL= X, Y, T\n"
        "##FACTOR= 1, 2,\n##VAR_DIM= , , 2\n##PAGE= T=1\n##NPOINTS= 3\n"
        "##DATA TABLE= (XY..XY), PEAKS\n50, 2.5; 51, 9\n53,1\n"
        "##PAGE= T=2\n##DATA TABLE= (XY..XY), PEAKS\n41,520 43,100 44,3\n##END=\n"
    )
    table = parse_table(text)
    assert (table.points.tolist(), table.clean) == ([[50, 5], [51, 18], [53, 2]], True)
    assert parse_table(text, table=2).points[0].tolist() == [41, 1040]


def test_tektronix_channels_side_by_side():
    text = (
        '"Record Length",3,"Points",-1,0.5,,"Record Length",3,"Points",-1,7\n'
        "Source,CH1,,0,0.6,,Source,CH2,,0,8\n,,,1,0.7,,,,,1,9\n"
    )
    assert parse_table(text, y="CH2").points.tolist() == [[-1, 7], [0, 8], [1, 9]]
    assert parse_table(text).clean and not parse_table(text.replace(",3,", ",2500,")).clean


def test_a_tektronix_file_with_a_spoilt_first_sample_and_a_total():
    text = "Record\xa0Length,3,,n/a,1\nSource,CH1,,1,2\n,,,2,4\nTotal,,,3,7\n"
    assert parse_table(text).points.tolist() == [[1, 2], [2, 4]]


def test_settings_for_each_channel_above_the_samples():
    head = (
        "Model,MSO\nRecord Length,60,60\nUnits,V,V\nOffset,0,0\nScale,1,2\nLabel,,\nTIME,CH1,CH2\n"
    )
    table = parse_table(head + "".join(f"{k / 8},{k % 7},3\n" for k in range(60)))
    assert (len(table.points), table.labels, table.clean) == (60, ("TIME", "CH1"), True)


@pytest.mark.parametrize(
    "text",
    [
        "X,CH1,Start,Increment,\nSequence,Volt,-2.3e-01,1e-02,\n22,4,\n23,5,\n24,7,\n",
        "```csv\nX,CH1,Start,Increment,Note\nSequence,Volt,-1e-2,1e-2,\n0,4\n1,5\n2,7\n```",
        "CH1(V),t0 = -1e-2s, tInc = 1e-2,\n4,,\n5,,\n7,,\n",
    ],
)
def test_rigol_times(text):
    assert parse_table(text).points.tolist() == [[-0.01, 4], [0, 5], [0.01, 7]]


def test_columns_that_are_merely_named_start_and_increment():
    assert parse_table("t,Start,Increment\n0,5,1\n2,6,1\n").points.tolist() == [[0, 5], [2, 6]]


def test_ltspice_steps_in_cartesian_form():
    rows = "1.0e+00\t{0}.0e+00,-2.0e-01\t3.0e0,4.0e0\n2.0e+00\t5.0e-01,-{0}.0e-01\t3.0e0,4.0e0\n"
    steps = (f"Step Information: R={k}K  (Run: {k}/2)\n" + rows.format(k) for k in (1, 2))
    table = parse_table("Freq.\tV(a)\tV(b)\n" + "".join(steps), y="V(a) imaginary", table=2)
    assert (table.points.tolist(), table.clean) == ([[1, -0.2], [2, -0.2]], True)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"999\nby hand\n  0\r\nSECTION\r\n  2\r\nENTITIES\r\n 10\r\n1.5\r\n", "DXF"),
        (b"; part 7\nG21\nG90\nG1 X1 Y2 F100\nX2 Y3\nM2\n", "G-code"),
        (b"solid a\n facet normal 0 0 1\n outer loop\n vertex 0 1 2\n", "STL"),
        (b"part".ljust(80) + (2).to_bytes(4, "little") + bytes(100), "STL"),
        (b"# mesh\nv 1 2 3\nv 2 3 4\nv 1 1 1\nf 1 2 3\n", "OBJ"),
        (b"ply\nformat ascii 1.0\nend_header\n0 1 2\n1 2 3\n", "PLY"),
        (b"ISO-10303-21;\n#1=CARTESIAN_POINT('',(0.,1.,2.));\n", "STEP"),
        (b"%!PS-Adobe-3.0\n10 20 moveto\n30 40 lineto\n", "PostScript"),
        (b"M 0 0 L 10 20 L 30 5\n", "SVG"),
        (b'{"format": "batten", "shapes": [{"points": [[0, 1], [1, 2]]}]}', "Batten document"),
    ],
)
def test_what_is_no_table_is_named(tmp_path, content, name):
    (tmp_path / "data.txt").write_bytes(content)
    with pytest.raises(CurveError, match=f"^data.txt: this is .*{name}.*not a table"):
        read_table(tmp_path / "data.txt")


@pytest.mark.parametrize("label", ["G1,", "G1 ", "v ", "X1 ", "AC10,"])
def test_rows_may_be_labelled_like_commands(label):
    mark = label[-1]
    assert len(parse_table(f"{label}1{mark}2\n{label}2{mark}5\n").points) == 2


def test_mutated_files_give_a_table_or_a_refusal():
    random = np.random.default_rng(3)
    seeds = [
        lvm("No", segment("\t1\t5\n\t2\t6\n"), segment("\t1\t5\n", "0.2")),
        jcamp("100A0KU%T\n50A6k1NN0J\n10E1"),
        "X,CH1,Start,Increment,\nSequence,Volt,-2e-01,1e-02,\n0,4,\n1,5,\n",
        "Record Length,2,,0,1,\nSource,CH1,,1,2,\n",
        'x = np.array([0, 1, 2])\ny = [1, 2.5, 4]\n[{"a": 1, "b": [2, 3]}, {"a": 2}]',
        "x & y\\\\\n1 & $2 \\pm 1$\\\\\n2 & 3\\\\\n",
        "year,month,day,v\n2020,1,30,1 mm\n2020,1,31,2 cm\n2020,2,1,3 mm\n",
        "Foil\n-2 3 -2 3\n1 (0.01)\n.5 .1\n0 0\n.5 -.1\n1 0\n\n1 0\n.5 .2\n",
    ]
    pieces = [*'\n\t ,;"#.-e09([]){}:=&?%', "nan", "1e999", ""]
    assert_read_or_refused(seeds, pieces, random, trials=640, most_changes=4)
