"""Just enough of PDF to draw graphs, for the example datasheet and for the tests."""

import numpy as np

BLACK, WHITE, GREY = (0, 0, 0), (1, 1, 1), (0.75, 0.75, 0.75)
# Helvetica's widths in ems. Other characters are near enough to a digit's for placing text.
_WIDTHS = {**dict.fromkeys(" .,:/tfI", 0.278), **dict.fromkeys("-()r", 0.333), "i": 0.222}


def numbers(*values):
    return " ".join(f"{value:.3f}" for value in np.ravel(values))


def text_width(text, size):
    return size * sum(_WIDTHS.get(character, 0.556) for character in text)


class Sheet:
    """One page, in points from its bottom left corner. `extra` goes into its dictionary."""

    def __init__(self, width=595, height=842, extra=""):
        self.size, self.extra, self.operators = (width, height), extra, []

    def raw(self, operators):
        self.operators.append(operators)

    def path(self, points, paint, setup=""):
        steps = " ".join(f"{numbers(p)} {'l' if k else 'm'}" for k, p in enumerate(points))
        self.raw(f"q {setup} {steps} {paint} Q")

    def line(self, points, width=1.2, colour=BLACK, dashes=(), clip=None):
        setup = f"{numbers(colour)} RG {width} w [{numbers(dashes)}] 0 d"
        if clip:
            left, bottom, right, top = clip
            setup += f" {numbers(left, bottom, right - left, top - bottom)} re W n"
        self.path(points, "S", setup)

    def fill(self, points, colour=BLACK):
        self.path(points, "h f", f"{numbers(colour)} rg")

    def text(self, x, y, text, size=8, align=0.0, upright=False, colour=BLACK):
        """`align` is the share of the text that lies before (x, y)."""
        back = align * text_width(text, size)
        matrix = (0, 1, -1, 0, x, y - back) if upright else (1, 0, 0, 1, x - back, y)
        code = text.encode("cp1252").hex()
        self.raw(f"q {numbers(colour)} rg BT /F {size} Tf {numbers(matrix)} Tm <{code}> Tj ET Q")

    def picture(self, left, bottom, width, height):
        matrix = numbers(width, 0, 0, height, left, bottom)
        self.raw(f"q {matrix} cm BI /W 2 /H 2 /BPC 8 /CS /G /F /AHx ID ffc0c0ff> EI Q")


class Axes:
    """A frame on a sheet. `x` and `y` are the values of its ticks, from one end to the other."""

    def __init__(self, sheet, frame, x, y, log=""):
        self.sheet, self.frame, self.ticks, self.log = sheet, frame, (x, y), log

    def places(self, axis, values):
        level = np.log10 if "xy"[axis] in self.log else np.asarray
        first, last = level([self.ticks[axis][0], self.ticks[axis][-1]])
        low, high = self.frame[axis], self.frame[axis + 2]
        return low + (level(values) - first) / (last - first) * (high - low)

    def at(self, x, y):
        return np.stack([self.places(0, x), self.places(1, y)], axis=-1)

    def grid(self, width=0.4, colour=GREY):
        left, bottom, right, top = self.frame
        for axis, ticks in enumerate(self.ticks):
            if "xy"[axis] in self.log:
                ticks = np.outer(ticks[:-1], range(1, 10)).ravel()
            for place in self.places(axis, ticks):
                ends = [(left, place), (right, place)] if axis else [(place, bottom), (place, top)]
                self.sheet.line(ends, width, colour)
        self.sheet.path([(left, bottom), (right, bottom), (right, top), (left, top)], "s", "0.7 w")
        return self

    def numbers(self, axis, texts=None, right=False, colour=BLACK):
        texts = texts or [f"{tick:g}" for tick in self.ticks[axis]]
        for place, text in zip(self.places(axis, self.ticks[axis]), texts):
            if axis == 0:
                self.sheet.text(place, self.frame[1] - 11, text, align=0.5, colour=colour)
            elif right:
                self.sheet.text(self.frame[2] + 4, place - 2.8, text, colour=colour)
            else:
                self.sheet.text(self.frame[0] - 4, place - 2.8, text, align=1, colour=colour)
        return self

    def names(self, x_name, y_name, caption=""):
        left, bottom, right, top = self.frame
        self.sheet.text((left + right) / 2, bottom - 24, x_name, align=0.5)
        self.sheet.text(left - 30, (bottom + top) / 2, y_name, align=0.5, upright=True)
        self.sheet.text((left + right) / 2, bottom - 42, caption, 9, align=0.5)
        return self

    def plot(self, x, y, **style):
        self.sheet.line(self.at(x, y), clip=self.frame, **style)

    def squares(self, x, y, colour=BLACK):
        for centre in self.at(x, y):
            self.sheet.fill(centre + 2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]), colour)

    def label(self, x, y, text, align=0.0, colour=BLACK):
        """Text on a white patch, level with (x, y)."""
        (across, up), width = self.at(x, y), text_width(text, 8)
        left = across - align * width
        corners = [(-1, -4), (width + 2, -4), (width + 2, 4), (-1, 4)]
        self.sheet.fill(np.add(corners, (left, up)), WHITE)
        self.sheet.text(left, up - 2.8, text, colour=colour)

    def arrow(self, tail, tip):
        start, end = self.at(*tail), self.at(*tip)
        along = (end - start) / np.hypot(*(end - start))
        base, aside = end - 5 * along, 1.6 * np.array([-along[1], along[0]])
        self.sheet.line([start, base], 0.5)
        self.sheet.fill([end, base + aside, base - aside])


def pdf_of(*sheets, trailer="", to_unicode=""):
    """`to_unicode` is a stream that says what the font's codes mean."""
    kids = " ".join(f"{4 + 2 * k} 0 R" for k in range(len(sheets)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(sheets)} >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
    ]
    for sheet in sheets:
        content = "\n".join(sheet.operators)
        objects += [
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {numbers(sheet.size)}] {sheet.extra} "
            f"/Resources << /Font << /F 3 0 R >> >> /Contents {len(objects) + 2} 0 R >>",
            f"<< /Length {len(content)} >>\nstream\n{content}\nendstream",
        ]
    if to_unicode:
        objects.append(to_unicode)
        objects[2] = objects[2].replace(">>", f"/ToUnicode {len(objects)} 0 R >>")
    # The second line marks the file as binary, so that nothing converts its line ends.
    text, table = "%PDF-1.4\n%\0\xe2\xe3\xcf\xd3\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    count = len(objects) + 1
    text += (
        f"xref\n0 {count}\n{table}trailer\n<< /Size {count} /Root 1 0 R {trailer} >>\n"
        f"startxref\n{len(text)}\n%%EOF\n"
    )
    return text.encode("latin-1")
