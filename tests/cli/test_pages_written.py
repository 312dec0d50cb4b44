"""``generate`` says how many pages it wrote."""

import pypdfium2
import pytest


@pytest.mark.parametrize(
    ("options", "pages"),
    [
        ("--region 0,0,130,90", 1),
        ("--region 0,0,133,90", 2),
        ("--region 0,0,130,90 --paper letter", 2),
        ("--region 0,0,100,100 --cell 3mm", 4),
        ("--region 0,0,260,90", 3),
        ("--region 0,0,260,90 --overlap 0", 2),
        ("--region 0,0,40,40 --codewords 0:7", 2),
    ],
)
def test_the_pages_of_a_pdf(dbac, options, pages):
    words = ["generate", "1024x1024:6x6", "--codewords", 9, *options.split(), "-o", "a.pdf"]
    assert dbac(*words, "--json").json["pages"] == pages
    assert len(pypdfium2.PdfDocument("a.pdf")) == pages


def test_the_pages_of_other_formats(dbac):
    def generate(*words):
        return dbac("generate", "255x257:4x4", "--region", "0,0,133,90", "-o", *words)

    assert generate("a", "--format", "PDF").out == "wrote a: 1 x 133 x 90 cells on 2 pages\n"
    assert generate("a.svg").out == "wrote a.svg: 1 x 133 x 90 cells on 1 page\n"
    assert generate("a.svg", "--paper", "a4", "--json").json["pages"] == 2
    assert generate("a.png").out == "wrote a.png: 1 x 133 x 90 cells\n"
    assert generate("a.png", "--json").json["pages"] is None


def test_the_help_and_a_refusal_lead_to_choose(dbac):
    assert "ROWSxCOLUMNS:NxM" in dbac("--help").out
    assert "16 rows and 32 columns" in dbac("generate", "--help").out
    assert dbac("generate", "1080x1920:4x4").refused("dbac choose")
