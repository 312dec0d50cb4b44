"""Calibrate a camera from pictures of one flat printed page, and find where it stood for the first.

    python calibrate.py 1024x1024:6x6 2 pictures/*.jpg

The 2 is a cell's side in millimetres. Take about ten pictures, tilted in different directions.
The page need not be whole in any of them.
"""

import sys

import cv2
import numpy as np

from dbac_model import design, locate_photo

MOST_POINTS = 1000  # of one picture; more only slow the solver down


def main(design_string, cell, *files):
    code = design(design_string, any_array=True)
    on_paper = []
    in_picture = []
    for file in files:
        # As the sensor saw it: an orientation tag would turn some pictures and not others.
        picture = cv2.imread(file, cv2.IMREAD_GRAYSCALE | cv2.IMREAD_IGNORE_ORIENTATION)
        if picture is None:
            sys.exit(f"cannot read {file}")
        found = locate_photo(code, picture)
        if not found.pieces:
            print(f"{file} is left out: {found.outcome}")
            continue
        piece = found.pieces[0]
        chosen = np.random.default_rng(0).permutation(len(piece.pixels))[:MOST_POINTS]
        on_paper.append(piece.object_points(float(cell))[chosen])
        in_picture.append(piece.pixels[chosen])
    if len(on_paper) < 3:
        sys.exit("at least three pictures must show the code")

    size = picture.shape[::-1]
    error, camera, distortion, _, _ = cv2.calibrateCamera(on_paper, in_picture, size, None, None)
    print(f"focal length: {camera[0, 0]:.2f}, {camera[1, 1]:.2f} pixels")
    print(f"centre: {camera[0, 2]:.2f}, {camera[1, 2]:.2f}")
    print(f"distortion: {np.round(distortion.ravel(), 4).tolist()}")
    print(f"reprojection error: {error:.3f} pixels")

    _, turn, shift = cv2.solvePnP(on_paper[0], in_picture[0], camera, distortion)
    rotation, _ = cv2.Rodrigues(turn)
    _, _, depth = (-rotation.T @ shift).ravel()
    print(f"height above the page in the first picture: {-depth:.2f} mm")


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
