"""A recipe fixes its arrays bit for bit, for good. Never change a digest here; only add."""

import hashlib
import random

import pytest

from dbac_model import design

DIGESTS = {
    "debruijn:8": "81d6c3a024f46c97",
    "debruijn:33": "7b69b229cdbc9d4a",
    "debruijn:64": "e50932a0f01f827a",
    "4x4:3x3@csr": "fbef1dcd600f27d2",
    "4x4:3x3@csr:0001/0111": "6de8b23ee80019ba",
    "32x32:20x31@csr": "fcb247b57c9df61a",
    "8x8:5x7@csr+join:20": "513c685143479e98",
    "4x8:3x4@ccr": "e0032957d91a1d37",
    "4x4:3x2@ccr:0111/0010": "7ecd00c0f51f0fa8",
    "32x16:20x8@ccr": "7b383d3579642d00",
    "16x4:6x2@ccr": "35a6d8157706cc44",
    "64x4:8x2@ccr": "19ee16d092f1046f",
    "16x16:8x8@ccr+join:40": "57f787f041a431f3",
    "16x16:8x8@ccr+join:55": "75943480fb686be1",
    "4x8:3x5@linear": "ee9b318c4156b2b9",
    "8x32:6x6@linear+join:28": "0271c3330aca617c",
    "1048576x4:32x1@columns": "566dc5912205d269",
    "8x2:5x1@columns+join": "519901890d6d6fff",
    "16x4096:4x4@shifts": "315e6ead80a8abe6",
    "4x4:3x3@csr+lift+join:2": "24946bda52c1da7b",
    "8x4:5x2@ccr+lift": "476429b28e67d019",
    "4x4:3x3@csr+lift-odd+join:3": "c514e3d395eac1e1",
    "4x4:3x3@csr+transpose+join": "36af322b934b72e5",
    "8x4:5x1@columns": "519901890d6d6fff",
    "4x8:2x3@shifts": "6d37438ab4dac131",
    "8x16:3x3@shifts": "47495ba5358a7904",
    "4x4:3x3@csr+lift-odd": "6aba8ca67b14d109",
    "4x4:3x3@csr+lift-odd-wide": "548c3b6e4e3c4101",
    "4x4:3x3@csr+lift-odd+lift-factor": "e9cf1d780e55c967",
    "4x4:3x3@csr+lift-odd+lift-wide": "fdcfcbf335802a55",
    "4x4:3x3@csr+lift-odd+lift-half": "c59c25180a85aea0",
    "8x4:5x2@ccr+lift-debruijn": "ac03f376effa49fa",
    "4x4:3x3@csr+join:4": "dfc36e31a05bbcbf",
    "4x4:3x3@csr+join:5": "a7422ae50ac03603",
    "4x8:3x4@ccr+join:7": "e90ac94ece4b6dc2",
    "4x8:3x4@ccr+join+transpose+lift-factor": "8e3ee29f757ede1d",
    "1x1:1x1@seed": "4cd617b9daac9981",
    "4x4:2x2@seed": "e1ba0f1bd26639bd",
    "4x8:3x2@seed": "6990211188e04148",
    "4x16:3x2@seed": "6026b4be6b9c8c9b",
    "4x16:2x3@seed": "81df09d2aabcb2a1",
    "4x64:2x4@seed": "5bddff269f4be725",
    "16x32:3x3": "c8a557d14471eaee",
    "256x256:4x4": "aa5f021e8f93325b",
    "4096x8192:5x5": "d330e46b2dfc7d1e",
    "1024x1024:6x6": "41fe06da62786c21",
    "262144x262144:6x6": "75a596316c380459",
    "256x256:8x8": "23f14964b2f42173",
    "7x9:3x2@pseudorandom:0x5b": "6860cd7d85703b80",
    "13x45:3x4@pseudorandom:0x166f": "0e49e5deecab4784",
    "7x9:3x6@pseudorandom:0x72c23": "19ca850c4e9be0dd",
    "1801x18631:5x5@pseudorandom:0x2b33f29": "46acea3ac416ae31",
    "256595x267813:6x6@pseudorandom:0x14bca882f1": "fa602bd050e013a2",
    "1095x2071:6x6@pseudorandom:0x1e9453b09d": "a47f0eaf381b1b47",
    "3570783445x5166021507:8x8@pseudorandom:0x1ff9569abd69f5feb": "ebe0e4deda5d6043",
    "15x17:8x8@pseudorandom:0x175e9197cd9b7ba59": "33e0f65a7e3ddb5f",
    "1023x1025:5x8@pseudorandom:0x1a1e9fc4e27": "edcd08f14401533e",
    "fsr2d:3,2:3:1+c1+c2+c3,s2+s3+c3+code": "a5ac5031ac2cd6e9",
    "fsr2d:3,2:3:1-c1-c2-c3,-s2-s3@0001/0111+code+lift": "dc2c2fc89e967a36",
    "fsr2d:5,3:2:1+c1,0+code": "20b1b223210e73bc",
    "4x16:3x3@wide": "7df9bce75b95b0bd",
    "8x64:5x4@wide": "456735fa2324b946",
    "32x512:20x13@wide": "9124a311ec58a112",
}


def digest(text):
    subject, rng, sha = design(text), random.Random(0), hashlib.sha256()
    if hasattr(subject, "bits"):
        return hashlib.sha256(subject.bits(4096).tobytes()).hexdigest()[:16]
    for _ in range(16):
        place = (rng.getrandbits(700) % n for n in (subject.size, subject.rows, subject.columns))
        sha.update(subject.tile(*place, 40, 300).tobytes())
    return sha.hexdigest()[:16]


@pytest.mark.parametrize("text", DIGESTS)
def test_pinned_arrays(text):
    assert digest(text) == DIGESTS[text]


CARD_DIGESTS = {
    "card:1920x1080": "51d1e8334c5b5f79",
    "card:8x8": "528125ea21539f6c",
    "card:640x480:rgb565": "46ca86a830cbe16c",
    "card:3840x2160:rgb101010": "f84bfa0af5ee6e2a",
    "card:7680x4320:rgb121212": "54f5ab530ef1c227",
    "card:1366x768:gray8": "1231fe7e18402bf6",
    "card:720x576:gray10": "1665a6c3020da374",
    "card:1280x720:gray12": "3b901d762ecfeb3c",
    "card:1080x1920:gray16": "ec22c6860e78dca7",
}


@pytest.mark.parametrize("text", CARD_DIGESTS)
def test_pinned_cards(text):
    card, sha = design(text), hashlib.sha256()
    for frame in 0, 1, 1002, 262142:
        for row in 0, card.height - 8:
            sha.update(card.region(frame, row, 0, 8, card.width).astype("<u2").tobytes())
    assert sha.hexdigest()[:16] == CARD_DIGESTS[text]
