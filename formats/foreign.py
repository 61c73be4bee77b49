"""Formats that are known but not read: how each is told, and what to export instead."""

import re
from dataclasses import dataclass

from ..errors import InputError
from .common.source import Source

_SURFACES = "Export the hull's surfaces as STEP or IGES."
_MESH = "Export the hull as STL or OBJ, or its surfaces as STEP or IGES."
_WALL = "Export the hull's wall alone, as STL, VTK (.vtu) or Gmsh (.msh)."
_PANELS = "Export the panels as WAMIT GDF, Nemoh or STL, or the hull's surfaces as IGES."
_SECTIONS = "Export the hull's surfaces as IGES, or its sections as GHS or as rows of x, y and z."
_FROM_FREESHIP = "Open it in that program, and export the hull as IGES or STL."
_REAL = r"[-+]?[\d.]+(?:[eEdD][-+]?\d+)?"
_SIGNATURE_BYTES = 8192


@dataclass(frozen=True)
class Foreign:
    """`start` matches the file's first bytes, `text` is found in its first lines, and `member` in its zip archive."""

    title: str
    remedy: str
    suffixes: str = ""
    start: bytes = b""
    text: str = ""
    member: str = ""
    holds_geometry: bool = True

    def has_content(self, source: Source) -> bool:
        return bool(
            (self.start and re.match(self.start, source.head[:_SIGNATURE_BYTES], re.DOTALL))
            or (self.text and re.search(self.text, source.head_text[:_SIGNATURE_BYTES], re.M | re.I))
            or (self.member and self.member in source.members)
        )

    def refusal(self, source: Source) -> InputError:
        how = "it is" if self.has_content(source) else "by its extension it is"
        return source.error(f"{how} {self.title}, which Hullwright does not read", self.remedy)


_FOREIGN = (
    Foreign(
        "a Rhino model",
        "In Rhino, export the hull's surfaces as STEP or IGES.",
        ".3dm .3dmbak",
        b"3D Geometry File Format",
    ),
    Foreign(
        "a FREE!ship or DELFTship model",
        _FROM_FREESHIP,
        ".fbm .ftm .fef",
        rb".?\x00\x00\x00(?i:FREE!ship|DELFTship)",
        r"\A\s*(FREE!ship|DELFTship)[ \t]*\n\s*[\d.+]+[ \t]*\n\s*\d+[ \t]*$",
    ),
    Foreign("a Maxsurf design", "In Maxsurf, export the hull's surfaces as IGES.", ".msd"),
    Foreign("a MultiSurf model", _SURFACES, ".ms2", text=r"\AMultiSurf \d"),
    Foreign("a CAESES project", _SURFACES, ".fdb .fdbc .cdb .cdbc"),
    Foreign(
        "a HydroStar mesh",
        _PANELS,
        ".hst",
        text=r"^[ \t]*(NUMPANEL|NBBODY|SYMMETRY_BODY)[ \t]+\d|^[ \t]*ENDCOORDINATES\b",
    ),
    Foreign(
        "a PDSTRIP section file",
        _SECTIONS,
        text=rf"\A\s*\d+[ \t,]+\.?(T|F|TRUE|FALSE)\.?[ \t,]+{_REAL}\b.*\n\s*{_REAL}[ \t,]+\d+[ \t,]+\d+\b",
    ),
    Foreign("a HAMS mesh", _PANELS, ".pnl", text=r"Number of Panels, Nodes, X-Symmetry"),
    Foreign("an AQWA data file", _PANELS, text=r"^JOB[ \t]+(AQWA|MESH|\w{0,4}[ \t]+LINE)\b"),
    Foreign("a Michlet input file", _SECTIONS, ".mlt"),
    Foreign("a ShipX geometry file", _SECTIONS, ".mgf"),
    Foreign(
        "a DXF drawing",
        _MESH,
        ".dxf",
        b"AutoCAD Binary DXF",
        r"\A\s*(999[ \t]*\n.*\n\s*)*0[ \t]*\n\s*SECTION[ \t]*\n\s*2[ \t]*$",
    ),
    Foreign("an AutoCAD DWG drawing", _MESH, ".dwg", rb"AC10\d\d\x00"),
    Foreign("an IFC building model", _MESH, ".ifc", text=r"FILE_SCHEMA\s*\(\s*\(\s*'IFC"),
    Foreign(
        "a Parasolid model", _SURFACES, ".x_t .x_b .xmt_txt .xmt_bin", rb"\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    ),
    Foreign("an ACIS model", _SURFACES, ".sat .sab", b"ACIS BinaryFile", r"\A[\d ]+\n.*\d+ (ACIS|ASM) \d"),
    Foreign("a SolidWorks model", _SURFACES, ".sldprt .sldasm"),
    Foreign("a CATIA model", _SURFACES, ".catpart .catproduct .3dxml", b"V5_CFV2"),
    Foreign("an Inventor or Fusion model", _SURFACES, ".ipt .iam .f3d .f3z"),
    Foreign("an NX or Creo part", _SURFACES, ".prt"),
    Foreign("a JT model", _SURFACES, ".jt", rb"Version \d+\.\d+ JT"),
    Foreign("a SketchUp model", _MESH, ".skp", rb"\xff\xfe\xff\x0eS\x00k\x00e\x00t\x00c\x00h\x00U\x00p"),
    Foreign("a Blender scene", _MESH, ".blend", rb"BLENDER[-_\d]"),
    Foreign("a 3MF mesh", _MESH, ".3mf", member="3D/3dmodel.model"),
    Foreign("a glTF scene", _MESH, ".gltf .glb", rb"glTF[\x01\x02]\x00"),
    Foreign("an FBX scene", _MESH, ".fbx", rb"Kaydara FBX|; FBX \d"),
    Foreign("a COLLADA scene", _MESH, ".dae", text=r"<COLLADA\b"),
    Foreign("a 3ds Max scene", _MESH, ".3ds .max"),
    Foreign("a VRML or X3D scene", _MESH, ".wrl .vrml .x3d", text=r"\A\s*#(VRML|X3D) V|<X3D\b"),
    Foreign("an OFF mesh", _MESH, text=r"\A\s*C?N?OFF\s+(#.*\s+)*\d+[ \t]+\d+[ \t]+\d+[ \t]*$"),
    Foreign(
        "a point cloud",
        "Fit a surface to it, and export that as STL, STEP or IGES.",
        ".pcd .las .laz .e57",
        rb"# \.PCD|LASF|ASTM-E57",
    ),
    Foreign("a Nastran mesh", _WALL, ".nas .bdf", text=r"^BEGIN BULK|^GRID\*?[ ,]+\d+[ ,].*\n(.*\n)?GRID"),
    Foreign("an Abaqus mesh", _WALL, text=r"^\*NODE[ \t]*(,.*)?$"),
    Foreign(
        "a Tecplot file", _WALL, ".plt .tec .szplt", b"#!TDV", r"^[ \t]*VARIABLES[ \t]*=[\s\S]*^[ \t]*ZONE\b"
    ),
    Foreign("a Fluent mesh", _WALL, ".cas", text=r'\A\s*\((0|1)[ \t]+"|\A\s*\(2 3\)'),
    Foreign("an I-DEAS universal file", _WALL, ".unv"),
    Foreign("an SU2 mesh", _WALL, ".su2", text=r"^NDIME[ \t]*="),
    Foreign("a CGNS, MED or other HDF5 file", _WALL, ".cgns .med .h5", b"\x89HDF\r\n"),
    Foreign(
        "an OpenFOAM file",
        "Give the STL or OBJ file in the case's constant/triSurface.",
        ".foam",
        text=r"^FoamFile\s*\{",
    ),
    Foreign("a Gmsh geometry script, or another .geo file", _MESH, ".geo"),
    Foreign(
        "a tar, 7z, RAR or Zstandard archive",
        "Unpack it, or pack the hull as zip or gzip.",
        ".tar .7z .rar .zst",
        rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\x00 ]",
    ),
    Foreign(
        "a Git LFS pointer",
        "Fetch the file that it stands for, with `git lfs pull`.",
        start=rb"version https://git-lfs",
    ),
    Foreign(
        "a PDF or Word document",
        "Copy its offsets into a .csv or .xlsx table.",
        ".pdf .doc .docx",
        b"%PDF-",
        member="word/document.xml",
        holds_geometry=False,
    ),
)


def foreign_by_content(source: Source) -> Foreign | None:
    return next((entry for entry in _FOREIGN if entry.has_content(source)), None)


def foreign_by_suffix(source: Source) -> Foreign | None:
    return next((entry for entry in _FOREIGN if source.path.suffix.lower() in entry.suffixes.split()), None)
