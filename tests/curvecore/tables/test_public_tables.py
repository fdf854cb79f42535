import numpy as np
import pytest

from curvecore.tables.reader import read_grid, read_table


@pytest.mark.parametrize(
    ("name", "count", "chosen", "tables"),
    [
        ("airfoil/clarky_lednicer.dat", 121, (1, 2), 1),
        ("airfoil/e387_selig.dat", 61, (1, 2), 1),
        ("bh/M-19-Steel.BH", 185, (1, 2), 1),
        ("bh/TKS-M400-65A.txt", 16, (1, 2), 5),
        ("classic/titanium_heat.csv", 49, (1, 2), 1),
        ("nist/Filip.dat", 82, (2, 1), 1),
        ("nist/Norris.dat", 36, (2, 1), 1),
        ("nist/Pontius.dat", 40, (2, 1), 1),
        ("nist/Wampler1.dat", 21, (2, 1), 1),
        ("nist/Wampler4.dat", 21, (2, 1), 1),
        ("surface/topo.csv", 52, (2, 3), 1),
        ("surface/volcano.csv", 87, (1, 2), 1),
        ("tables/battery_ocv_units_header.csv", 110, (1, 2), 1),
        ("tables/co2-mm-mlo.csv", 820, (1, 3), 1),
        ("tables/spectrometer_decimal_comma.txt", 2048, (1, 2), 1),
        ("tables/thermistor_ntc.csv", 161, (1, 2), 1),
        ("tables/track_Monza_centreline.csv", 1159, (1, 2), 1),
        ("tables/wpd_multi_datasets.csv", 10, (1, 2), 1),
        ("tables/wpd_plain.csv", 103, (1, 2), 1),
    ],
)
def test_each_file_opens_clean(public_data, name, count, chosen, tables):
    table = read_table(public_data / name)
    assert (len(table.points), table.chosen, len(table.tables)) == (count, chosen, tables)
    assert table.clean
    assert table.x_is_date == ("co2" in name)
    assert table.looks_like_grid == ("volcano" in name)
    assert table.has_z == ("topo" in name)


def test_the_two_clark_y_files_are_one_outline(public_data):
    lednicer = read_table(public_data / "airfoil/clarky_lednicer.dat")
    selig = np.loadtxt(public_data / "airfoil/clarky_selig.dat", skiprows=1)
    assert np.array_equal(lednicer.points, selig)


def test_decimal_commas(public_data):
    path = public_data / "tables/spectrometer_decimal_comma.txt"
    lines = path.read_text().replace(",", ".").splitlines()[17:-1]
    assert np.array_equal(read_table(path).points, np.loadtxt(lines))


def test_the_volcano_grid(public_data):
    path = public_data / "surface/volcano.csv"
    assert np.array_equal(read_grid(path).values, np.loadtxt(path, delimiter=",", skiprows=1))
