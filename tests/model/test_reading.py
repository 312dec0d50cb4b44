"""Files as people really have them: each reads as the clean file, or is refused with a cause."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps

from dbac_model import DbacError, design, read_arrays, read_patch, write_arrays

CLEAN = np.array([[0, 1, 1, 0], [1, 0, 0, 0], [0, 0, 1, 1]], np.uint8)
TORUS = design("16x32:3x3").codeword(0)


def read(content, name="file.txt", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_arrays(name, **options)


def spelled(separator, form="{}", end="\n"):
    return "".join(separator.join(map(form.format, row)) + end for row in CLEAN.tolist())


@pytest.mark.parametrize(
    "content",
    [
        *(spelled(separator) for separator in ("", " ", "   ", "\t", ",", ", ", ";", "; ", "\xa0")),
        *(spelled(",", form) for form in ("{:.1f}", "{:.18e}", '"{}"', "{}.")),
        *(spelled(" ", end=end) for end in ("\r\n", "\r", "\r\r\n", " \n", ";\n", " # note\n")),
        spelled(",", end=",\n") + ",,,,\n",
        spelled(";", "{},0"),
        spelled("\t", "{},00"),
        "".join("," + line + "\n" for line in spelled(",").split()),
        spelled(",").replace("0", "FALSE").replace("1", "TRUE"),
        spelled("").replace("0", ".").replace("1", "#"),
        "# my 3 rows\n" + spelled(" ").replace("0", ".").replace("1", "#"),
        *(spelled("").encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("Größe 3x4\n" + spelled("")).encode("cp1252"),
        *(
            title + "\n" + spelled(",")
            for title in ("De Bruijn torus (3,4)", "c0,c1,c2,c3", "sep=,")
        ),
        *(note + "\n" + spelled("") for note in ("# 0101", "####", "// x", "% 1 0", "Codeword 1:")),
        "\n\n" + spelled("") + "\n \n\x1a",
        "```csv\n" + spelled(",") + "```\n",
        "0110/1000/0011",
        str(CLEAN),
        repr(CLEAN),
        repr(CLEAN.astype(float)),
        repr(CLEAN.astype(bool)),
        "import numpy as np\na = np." + repr(CLEAN),
        json.dumps(CLEAN.tolist()),
        json.dumps(CLEAN.astype(bool).tolist(), indent=2),
        json.dumps(spelled("").split()),
        "[0 1 1 0; 1 0 0 0; 0 0 1 1]",
        "A = [0,1,1,0;\n     1,0,0,0;\n     0,0,1,1];",
        "A = [\n0 1 1 0\n1 0 ...\n 0 0\n0 0 1 1\n]",
        "[0110]\n[1000]\n[0011]\n",
        "int a[3][4] = {{0,1,1,0},\n{1,0,0,0},\n{0,0,1,1}};",
    ],
)
def test_text(content):
    assert np.array_equal(read(content), [CLEAN])


def test_several_arrays():
    stack = np.array([CLEAN, 1 - CLEAN])
    titled = f"first\n{spelled('')}\n\nsecond\n" + spelled("").translate({48: 49, 49: 48})
    for content in titled, str(stack), repr(stack), json.dumps(stack.tolist()):
        assert np.array_equal(read(content), stack)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0110\n100\n0011\n", "line 2 has 3 cells, but line 1 has 4"),
        ("01O0\n1000\n0011\n", "line 1: '01o0' is not 0 or 1"),
        ("0,x,1,0\n1,0,0,0\n", "line 1: 'x'"),
        ("#N/A,1,0\n1,0,0\n", "line 1"),
        ("#110\n1000\n", "line 1"),
        ("0110\noops\n0011\n", "line 2"),
        ("0,1\n1,2\n", "line 2: '2' is not 0 or 1"),
        ("0,1,1\n1,,0\n", "line 2: a cell is empty"),
        ("0,1,1\n,1,0\n", "line 2: a cell is empty"),
        ("[[0,1,1],[1,,0]]", "line 1: a cell is empty"),
        ("0 0.5\n", "line 1: '0.5'"),
        ("0110 1000\n", "line 1 has '0110' among"),
        ("0 1; 1 0\n", "line 1 has two kinds"),
        ("0110\n1000\n\n0011\n", "from line 4 has 1 rows"),
        ("01?0\n", "line 1 has an unknown cell"),
        ("0110\n#..#\n", "line 2 is drawn"),
        ("[[0, 1, ..., 1],\n [1, 0, ..., 0]]", "line 1: '...'"),
        ("[[0, 1], [1, 0]", "still open"),
        ("", "no cells"),
        ("just words\n", "no cells"),
        (b"\x07\x01\x00\x02" * 9, "no text"),
        ("%PDF-1.4", "save it as PNG"),
    ],
)
def test_ambiguous_text_names_the_cause(content, cause):
    with pytest.raises(DbacError, match=cause):
        read(content)


@given(st.sampled_from(["", " ", ",", ";"]), st.integers(0, 11), st.sampled_from("2xOlé-.?"))
def test_a_slip_in_any_cell_is_never_misread(separator, cell, slip):
    cells = CLEAN.astype(str)
    cells.flat[cell] = slip
    with pytest.raises(DbacError, match="line"):
        read("".join(separator.join(row) + "\n" for row in cells))


@given(st.text('01 ,;\n[]()#.?ex="/-', max_size=30) | st.binary(max_size=30))
def test_any_content_is_read_or_refused(content):
    try:
        assert set(read(content).flat) <= {0, 1}
    except DbacError as error:
        assert str(error).startswith("file.txt: ")


@pytest.mark.parametrize("dtype", [bool, "u1", "i1", ">i4", "u8", "f4"])
def test_npy_of_any_type(dtype):
    np.save("a.npy", np.asfortranarray(CLEAN.astype(dtype)))
    assert np.array_equal(read(Path("a.npy").read_bytes(), "wrong.txt"), [CLEAN])


def test_bad_npy():
    class Trap:
        def __reduce__(self):
            return open, ("unpickled", "w")

    for array, cause in ([Trap()], "never loaded"), (CLEAN * 256.0, "row 0, column 1 holds 256"):
        np.save("a.npy", np.array(array))
        with pytest.raises(DbacError, match=cause):
            read_arrays("a.npy")
    assert not Path("unpickled").exists()
    with pytest.raises(DbacError, match="cut off"):
        read(Path("a.npy").read_bytes()[:-5])


def picture(cell=5):
    return Image.fromarray(TORUS * 255).resize((round(32 * cell), round(16 * cell)), Image.NEAREST)


def ink_on_nothing():
    image = Image.new("RGBA", picture().size)
    image.putalpha(ImageOps.invert(picture()))
    return image


@pytest.mark.parametrize(
    ("image", "form"),
    [
        *((picture().convert(mode), "PNG") for mode in ("1", "L", "LA", "P", "RGB", "RGBA")),
        *((picture(), form) for form in ("BMP", "GIF", "TIFF", "PPM")),
        *((picture().convert(mode), "TIFF") for mode in ("CMYK", "F", "I")),
        *((picture(cell), "PNG") for cell in (1, 2, 12, 7.5, 11.81)),
        (picture(9), "JPEG"),
        (picture().convert("1"), "PPM"),
        (Image.fromarray(np.asarray(picture()).astype(np.uint16) * 200), "PNG"),
        (Image.fromarray(TORUS), "PNG"),
        (ImageOps.colorize(picture(), "navy", "yellow"), "PNG"),
        (ink_on_nothing(), "PNG"),
    ],
)
def test_images_in_any_mode_whatever_their_ending(image, form):
    image.save("picture.txt", form)
    assert np.array_equal(read_arrays("picture.txt"), [TORUS])


def test_a_cropped_picture_is_not_read_by_its_old_metadata():
    write_arrays("a.pbm", TORUS, cell=4, invert=True)
    header, body = Path("a.pbm").read_bytes().split(b"\n128 64\n")
    assert np.array_equal(read(header + b"\n128 32\n" + body[:512]), [TORUS[:8]])


@pytest.mark.parametrize(
    ("image", "options", "cause"),
    [
        (ImageOps.expand(picture(), 10, 255), {}, "plain border"),
        (picture(9).crop((4, 0, 288, 144)), {}, "no grid"),
        (picture(), {"cell": 7}, "no whole number"),
        (picture(), {"cell": 10}, "neither black nor white"),
        (ImageOps.colorize(picture(), (255, 0, 0), (0, 130, 0)), {}, "equally bright"),
        (Image.new("1", (20000, 20000)), {}, "crop it"),
    ],
)
def test_ambiguous_images_name_the_cause(image, options, cause):
    image.save("a.png")
    with pytest.raises(DbacError, match=cause):
        read_arrays("a.png", **options)


def test_a_cut_off_image():
    picture().save("a.png")
    with pytest.raises(DbacError, match="damaged"):
        read(Path("a.png").read_bytes()[:-60])


def test_unknown_cells_of_a_patch():
    Path("p.txt").write_text("0 ? 1\n1 0 ?\n")
    np.save("p.npy", [[0, np.nan, 1], [1, 0, -1]])
    Image.fromarray(np.array([[0, 128, 255], [255, 0, 128]], np.uint8)).save("p.png")
    for name in "p.txt", "p.npy", "p.png":
        assert read_patch(name, cell=1).tolist() == [[0, -1, 1], [1, 0, -1]]


def test_recipes_and_factors_use_the_same_reader():
    picture().save("Torus 1.PNG")
    assert design("Torus 1.PNG:3X3 + Lift-Wide").shape == (16, 256, 4, 3)
    Path("f.csv").write_bytes("0;0;0;1\r\n0;1;1;1\r\n".encode("utf-16"))
    assert design("4x4:3x3", factor="f.csv").recipe == "4x4:3x3@csr:0001/0111"
