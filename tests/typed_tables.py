"""Two small hulls, typed in many real styles as a new user would type them."""

import numpy as np

INCH = 0.0254
COASTER_BREADTHS = [[0, 1.2, 1.9, 2.2], [0, 2.7, 3.5, 3.7], [0, 3.1, 3.9, 4], [0, 1.9, 2.7, 3], [0, 0, 0, 0]]
COASTER = np.array([(10 * i, y, z) for i, row in enumerate(COASTER_BREADTHS) for z, y in enumerate(row) if y])
"""The points off the centreplane, in metres."""

SKIFF = INCH * np.array(
    [
        *((0, 1, 9.5), (48, 14.5, 5.25), (96, 21, 3), (144, 20.25, 3.5), (192, 16, 6)),
        *((0, 1.5, 26), (48, 22, 22.5), (96, 29.375, 20), (144, 28, 19.5), (192, 22.5, 21)),
    ]
)
"""Its chine and its sheer. Its keel is 8, 2, 0, 1 and 4 inches high."""


def coaster(heading, labels=(0, 10, 20, 30, 40), factor=1, separator=","):
    rows = zip(labels, COASTER_BREADTHS, strict=True)
    lines = (separator.join([str(label), *(f"{factor * y:g}" for y in row)]) for label, row in rows)
    return "\n".join([heading, *lines, ""])


def blocks(heading, row):
    return "".join(
        heading.format(n=i, x=10 * i)
        + "".join(row.format(x=10 * i, y=y, z=z) for z, y in enumerate(breadths))
        for i, breadths in enumerate(COASTER_BREADTHS)
    )


WATERLINES = "WL 0 m,WL 1 m,WL 2 m,WL 3 m"
ACROSS = "0,0,0,0,0\n{}1.2,2.7,3.1,1.9,0\n{}1.9,3.5,3.9,2.7,0\n{}2.2,3.7,4,3,0\n"
NUMBERS = range(5)

COASTERS = {
    "heights in a second heading row": coaster("Station x (m),WL0,WL1,WL2,WL3\n,0,1,2,3"),
    "a group over bare heights": coaster(",Height above baseline (m),,,\nx (m),0,1,2,3"),
    "a row of units": coaster(f"x,{WATERLINES}\n[m],[mm],[mm],[mm],[mm]", factor=1000),
    "units in one note": coaster("Stations and waterlines in m, half-breadths in mm\nx,0,1,2,3", factor=1000),
    "units in the corner": coaster(f"x (m) / half-breadth (cm),{WATERLINES}", factor=100),
    "lettered waterlines with a key": coaster("x (m),Base,WL A,WL B,WL C")
    + "\nWL A = 1 m\nWL B = 2 m\nWL C = 3 m\n",
    "a block of waterline heights": "Waterline,Height (m)\nA,0\nB,1\nC,2\nD,3\n\n"
    + coaster("x (m),WL A,WL B,WL C,WL D"),
    "a block of station positions": coaster(f"Station,{WATERLINES}", NUMBERS)
    + "\nStation,x (m)\n0,0\n1,10\n2,20\n3,30\n4,40\n",
    "both spacings in one row": coaster(
        "Station spacing (m),10,WL spacing (m),1\nSt,WL0,WL1,WL2,WL3", NUMBERS
    ),
    "particulars above": coaster(
        f"MV Example\nLBP,40,m\nBreadth moulded,8,m\nDraught,2,m\nCb,0.5\n\nStation,{WATERLINES}",
        (0, 2.5, 5, 7.5, 10),
    ),
    "particulars in one line": coaster(
        "Lpp = 40 m  B = 8 m  T = 2 m\nx/L,0,0.5T,1.0T,1.5T\n".strip(), (0, 0.25, 0.5, 0.75, 1)
    ),
    "stations in per cent": coaster(f"Lpp 40 m\n% Lpp,{WATERLINES}", (0, 25, 50, 75, 100)),
    "frames closer at the ends": coaster(
        "Frame spacing 500 mm from frame 0 to 20\nFrame spacing 625 mm from frame 20 to 52\n"
        f"Fr. 52-72 spacing 500 mm\nFrame,{WATERLINES}",
        (0, 20, 36, 52, 72),
    ),
    "frames with positions": coaster(
        f"Fr. No.,Dist. from AP (mm),{WATERLINES}", [f"#{20 * k},{10000 * k}" for k in NUMBERS]
    ),
    "a data frame with its index": coaster(f",x,{WATERLINES}", [f"{k},{10 * k}" for k in NUMBERS]),
    "sums and remarks": coaster(f"x (m),{WATERLINES},SM,Remarks")
    .replace("2.2\n", "2.2,1,transom\n")
    .replace(",4\n", ",4,2,widest\n")
    + "Sum,0,8.9,12,12.9\n",
    "hydrostatics under it": coaster(f"x (m),{WATERLINES}")
    + "\nDraft,Volume,LCB,KB\n1,110,17.2,0.6\n2,318,17.4,1.2\n",
    "a row of greatest half-breadths": coaster(f"x (m),{WATERLINES}") + "Max,0,3.1,3.9,4\n",
    "German": "Aufmaßtabelle in m\nSpantabstand 10 m\n"
    + coaster("Spant;Basis 0;WL 1,0;WL 2,0;KWL 3,0", NUMBERS, 1, ";").replace(".", ","),
    "Markdown": "| x (m) | WL 0 m | WL 1 m | WL 2 m | WL 3 m |\n|---|---|---|---|---|\n"
    + "".join(f"| {10 * i} | {' | '.join(map(str, row))} |\n" for i, row in enumerate(COASTER_BREADTHS)),
    "single blanks": coaster("Station x (m) WL 0 WL 1.0 WL 2.0 WL 3.0", separator=" "),
    "typed in columns with gaps": """\
Half-breadths in metres

Station x    WL 0 m   WL 1 m   WL 2 m   WL 3 m
---------    ------   ------   ------   ------
      0                 1.20     1.90     2.20
     10        0.00     2.70     3.50     3.70
     20        0.00     3.10     3.90     4.00
     30                 1.90     2.70     3.00
     40                                   0.00
""",
    "typed across": """\
Station spacing 10 m
           St 0    St 1    St 2    St 3    St 4
WL 3 m     2.2     3.7     4.0     3.0     0
WL 2 m     1.9     3.5     3.9     2.7     0
WL 1 m     1.2     2.7     3.1     1.9     0
Base       0       0       0       0       0
""",
    "a corner that heads its row": "Station (m),0,10,20,30,40\n0," + ACROSS.format("1,", "2,", "3,"),
    "numbers over positions": "Station,,0,1,2,3,4\nWL,z \\ x (m),0,10,20,30,40\n0,0,"
    + ACROSS.format("1,1,", "2,2,", "3,3,"),
    "positions in the last row": "Station,A,B,C,D,E\nWL 0 m,"
    + ACROSS.format("WL 1 m,", "WL 2 m,", "WL 3 m,")
    + "Distance from AP (m),0,10,20,30,40\n\nChecked\n",
    "a page of upper waterlines": "x (m),WL 0 m,WL 1 m\n0,0,1.2\n10,0,2.7\n20,0,3.1\n30,0,1.9\n40,0,0\nPage 2\n"
    "x (m),WL 2 m,WL 3 m\n0,1.9,2.2\n10,3.5,3.7\n20,3.9,4\n30,2.7,3\n40,0,0\n",
    "afterbody and forebody": f"AFTERBODY\nx (m),{WATERLINES}\n0,0,1.2,1.9,2.2\n10,0,2.7,3.5,3.7\n20,0,3.1,3.9,4\n\n"
    "FOREBODY (mm)\nx (m),WL 0 m,WL 1 m,WL 2 m,WL 3 m\n20,0,3100,3900,4000\n30,0,1900,2700,3000\n40,0,0,0,0\n",
    "a design waterline by its note": coaster("Design draft 2 m\nx (m),BL,WL 1 m,DWL,WL 3 m"),
    "pairs under station headings": "Dimensions in metres\n"
    + blocks("Station {n}, x = {x}\ny,z\n", "{y},{z}\n"),
    "pairs parted by blanks": "Station spacing 10 m\n" + blocks("\nSTATION {n}\n", "  {y}  {z}\n"),
    "pairs side by side": "Offsets in m\nx = 0,,x = 10,,x = 20,,x = 30,,x = 40,\n"
    + "y,z," * 4
    + "y,z\n"
    + "".join(",".join(f"{row[z]},{z}" for row in COASTER_BREADTHS) + "\n" for z in range(4)),
    "stations, then other curves": blocks("Station {x}.000\n", " {x} {y} {z}\n")
    + "Waterline 1.500\n 0 1.6 1.5\n 5 2.5 1.5\n 10 3.2 1.5\n"
    "Buttock 1.000\n 0 1 0.8\n 10 1 0.2\n",
    "points with a last line": "0\n" + blocks("\n", "{x} {y} {z}\n") + "EOF\n",
    "indices beside positions": "station_index,station_x,waterline_index,waterline_z,half_breadth_y\n"
    + blocks("", "7,{x},9,{z},{y}\n"),
    "numbered waterlines in rows": "Waterlines 100 cm apart\nx (m),WL,Half-breadth (m)\n"
    + blocks("", "{x},WL{z},{y}\n"),
    "y is up": "X (m),Y height (m),Z half-breadth (m)\n" + blocks("", "{x},{z},{y}\n"),
    "points with a row of units": "x,y,z\nm,m,m\n" + blocks("", "{x},{y},{z}\n"),
    "a spacing in the corner": coaster(f"Frame (spacing 500 mm),{WATERLINES}", range(0, 81, 20)),
    "a spacing beside the table": coaster(f"Frame,{WATERLINES},,Frame spacing,0.5,m", range(0, 81, 20)),
    "positions by another name": coaster(
        f"No.,Abstand (m),{WATERLINES}", [f"{k + 1},{10 * k}" for k in NUMBERS]
    ),
    "Roman numerals": coaster("WL spacing 1 m\nx (m),Base,WL I,WL II,WL III"),
    "heights by their letter": coaster("x (m),Base,z 1.000,z 2,z 3 m"),
    "drafts as headings": coaster("x (m),T=0,T=1,T=2,T=3"),
    "full breadths in a footnote": coaster(f"x (m),{WATERLINES}", factor=2)
    + "All values are full breadths\n",
    "a unit in a row of its own": coaster("Units,cm\nx,0,100,200,300", range(0, 4001, 1000), 100),
    "points by waterline and offset": "Station (m),WL,Offset\n" + blocks("", "St {x},WL {z} m,{y}\n"),
    "numbered pairs": "x (m),y1,z1,y2,z2,y3,z3,y4,z4\n"
    + "".join(
        f"{10 * i}," + ",".join(f"{y},{z}" for z, y in enumerate(row)) + "\n"
        for i, row in enumerate(COASTER_BREADTHS)
    ),
    "sectional areas under it": coaster("x (m),0,1,2,3")
    + "Sectional areas\nx (m),1,2\n0,1.3,4.6\n10,3.9,9.5\n20,4,11\n",
    "ends of the waterlines": coaster(f"x (m),{WATERLINES}") + "Stem from FP,-2,-1,0,1\n\nDrawn by,JS\n",
    "a comment as heading": "# hull 7\n# x z y\n" + blocks("", "{x} {z} {y}\n"),
}

LOFTSMAN = """\
TABLE OF OFFSETS
In feet, inches and eighths, to the outside of the planking
Stations spaced 4'-0" apart
,Station,0,1,2,3,4
Heights,Sheer,2-2-0,1-10-4,1-8-0,1-7-4,1-9-0
above,Chine,0-9-4,0-5-2,0-3-0,0-3-4,0-6-0
base,Keel,0-8-0,0-2-0,0-0-0,0-1-0,0-4-0
Half-breadths,Sheer,0-1-4,1-10-0,2-5-3,2-4-0,1-10-4
,Chine,0-1-0,1-2-4,1-9-0,1-8-2,1-4-0
"""
SKIFFS = {
    "feet-inches-eighths": LOFTSMAN,
    "with points": LOFTSMAN.replace("-", ".").replace("4'.0", "4'-0").replace("Half.", "Half-"),
    "made into dates": LOFTSMAN.replace("1-10-4", "1/10/2004")
    .replace("2-5-3", "2/5/2003")
    .replace("2-2-0", "2/2/2000"),
    "named ends": LOFTSMAN.replace("Stations spaced 4'-0\" apart\n", "").replace(
        "0,1,2,3,4\n", "Stem,1,2,3,Transom\n,From stem,0-0-0,4-0-0,8-0-0,12-0-0,16-0-0\n"
    ),
    "typed with primes": """\
Stations 48" o.c.

HEIGHTS ABOVE BASE
Station   Keel   Chine     Sheer
0         8"     9 1/2"    2' 2"
1         2"     5 1/4"    1' 10 1/2"
2         0"     3"        1' 8"
3         1"     3 1/2"    1' 7 1/2"
4         4"     6"        1' 9"

HALF-BREADTHS
Station   Chine       Sheer
0         1"          1 1/2"
1         1' 2 1/2"   1' 10"
2         1' 9"       2' 5 3/8"
3         1' 8 1/4"   2' 4"
4         1' 4"       1' 10 1/2"
""",
    "inches and fractions": """\
All dimensions in inches
Station,Position,Keel,Chine,,Gunwale,
,,HAB,HB,HAB,HB,HAB
1,0,8,1,9½,1½,26
2,48,2,14½,5¼,22,22½
3,96,0,21,3,29⅜,20
4,144,1,20¼,3½,28,19½
5,192,4,16,6,22½,21
""",
    "inches and eighths": """\
Offsets in inches and eighths; station spacing 4 ft
Sta,Keel ht,Chine ht,Sheer ht,Chine h/b,Sheer h/b
0,8-0,9-4,26-0,1-0,1-4
1,2-0,5-2,22-4,14-4,22-0
2,0-0,3-0,20-0,21-0,29-3
3,1-0,3-4,19-4,20-2,28-0
4,4-0,6-0,21-0,16-0,22-4
""",
    "three columns for a length": """\
Station spacing 4 ft
Station,Keel height,,,Chine height,,,Sheer height,,,Chine half-breadth,,,Sheer half-breadth,,
,ft,in,8ths,ft,in,8ths,ft,in,8ths,ft,in,8ths,ft,in,8ths
0,0,8,0,0,9,4,2,2,0,0,1,0,0,1,4
1,0,2,0,0,5,2,1,10,4,1,2,4,1,10,0
2,0,0,0,0,3,0,1,8,0,1,9,0,2,5,3
3,0,1,0,0,3,4,1,7,4,1,8,2,2,4,0
4,0,4,0,0,6,0,1,9,0,1,4,0,1,10,4
""",
    "one heading, two captions": """\
Station spacing 48 in
(inches),St 0,St 1,St 2,St 3,St 4
Heights
Sheer,26,22.5,20,19.5,21
Chine,9.5,5.25,3,3.5,6
Rabbet,8,2,0,1,4
Half-breadths
Sheer,1.5,22,29.375,28,22.5
Chine,1,14.5,21,20.25,16
Diagonals
A,1,17,24,23,18
""",
    "planks": "Offsets in inches\nx,0,48,96,144,192\nHEIGHTS\nKeel,8,2,0,1,4\n"
    "Plank 1,9.5,5.25,3,3.5,6\nPlank 2,26,22.5,20,19.5,21\n"
    "HALF-BREADTHS\nPlank 1,1,14.5,21,20.25,16\nPlank 2,1.5,22,29.375,28,22.5\n",
    "named points in rows": "Station x (in),Point,Half-breadth (in),Height (in)\n"
    + "".join(
        f"{48 * i},Keel,0,{keel}\n,Chine,{SKIFF[i, 1] / INCH:g},{SKIFF[i, 2] / INCH:g}\n"
        f",Sheer,{SKIFF[i + 5, 1] / INCH:g},{SKIFF[i + 5, 2] / INCH:g}\n"
        for i, keel in enumerate((8, 2, 0, 1, 4))
    ),
}

SLOOP = """\
Offsets in feet, inches & eighths
Stations 3'-0" apart; waterlines 6" apart; buttocks 12" apart
LWL is 1-6-0 above base
,Stations,0,1,2,3,4,5,6
HEIGHTS ABOVE BASE,Sheer,4-0-0,3-8-4,3-5-6,3-4-0,3-3-2,3-3-6,3-5-0
,Butt 2,,,1-7-0,1-1-6,1-2-5,1-8-2,
,Butt 1,,1-10-4,0-9-7,0-7-2,0-8-4,1-1-0,1-10-0
,Rabbet,1-6-0,0-7-0,0-4-0,0-3-4,0-5-0,0-9-6,1-6-4
,Keel bottom,1-4-0,0-4-4,0-1-4,0-0-4,0-0-0,0-0-0,1-4-0
HALF-BREADTHS,Sheer,0-4-0,1-10-0,2-8-4,3-0-2,2-11-4,2-7-6,2-0-0
,WL 2A,0-2-4,1-4-0+,2-5-4,2-11-0,2-10-4,2-6-2,1-9-4
,WL 1A,0-1-6,1-1-0,2-3-2,2-9-2-,2-8-4,2-3-2,1-3-4
,LWL,0-1-0,0-9-2,1-11-2,2-5-2,2-4-0,1-9-0,
,WL 1B,,0-4-6,1-3-4,1-10-0,1-7-6,0-9-4,
,Rabbet,0-1-0,0-1-4,0-1-4,0-1-4,0-1-4,0-1-4,0-1-0
DIAGONALS,A,0-3-0,1-6-0,2-5-0,2-9-0,2-8-0,2-3-0,1-7-0
"""

REFUSALS = {
    "frame numbers": (coaster(f"Frame,{WATERLINES}", (-4, 16, 36, 56, 76)), "frame spacing"),
    "two frame spacings": (coaster(f"Frame spacing 500 / 600 mm\nFrame,{WATERLINES}"), "frame spacing"),
    "breadths as wide as the beam": (coaster(f"Beam 8 m\nx (m),{WATERLINES}", factor=2), "Full breadths"),
    "lettered waterlines": (coaster("x (m),WL A,WL B,WL C,WL D"), "WL A = "),
    "lettered stations": (coaster(f"Station,{WATERLINES}", "ABCDE"), r"x \(m\)"),
    "two hulls": (
        coaster(f"x (m),{WATERLINES}") + coaster(f"x (m),{WATERLINES}", factor=1.1),
        "stands twice",
    ),
    "no labels": (
        "0,1.2,1.9,2.2\n0,2.7,3.5,3.7\n0,3.1,3.9,4\n0,1.9,2.7,3\n",
        "no table of offsets|stands twice|two stations",
    ),
    "heights without a caption": (
        coaster("x (m),0,1,2,3") + "x (m),0.5,1.5\n0,.4,1.3\n10,.1,.4\n20,.1,.3\n30,.2,.7\n",
        "Head them 'Heights'",
    ),
    "a short row": (coaster("x 0 1 2 3", separator=" ").replace("10 0 ", "10 "), "dash in each"),
    "a letter for a digit": (coaster(f"x (m),{WATERLINES}").replace("3.5", "3.S"), r"D3.*not a number"),
    "a date": (LOFTSMAN.replace("2-5-3", "2003-02-05 00:00:00"), "E8.*date.*as text"),
    "nine eighths": (LOFTSMAN.replace("2-5-3", "2-5-9"), "E8.*sixteenths"),
    "a slip in the sheer": (LOFTSMAN.replace("1-8-0", "4-8-0"), "E5.*far off"),
    "a transom with no place": (LOFTSMAN.replace("3,4\n", "3,Transom\n"), "'Transom' has no position"),
    "heights or half-breadths": (
        "x (m),Keel,Chine,Sheer\n0,0,1,2\n5,0,2,3\n9,0,1,2\n",
        "heights or half-breadths",
    ),
    "two datums": (SLOOP.replace("LWL is 1-6-0 above base\n", ""), "different levels.*DWL ="),
    "a wrong datum": (SLOOP.replace("1-6-0 above", "0-3-0 above"), "does not fit"),
    "numbers above and below": (SLOOP.replace('waterlines 6" apart; ', ""), "Waterline spacing"),
    "DELFTship's table": (
        "4\n5\n1\n1\n0\n0\n0\n40\n8\n2\n" + coaster("0 1 2 3", separator=" "),
        "DELFTship.*Export the stations",
    ),
}
