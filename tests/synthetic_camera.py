"""A seeded camera, for the tests and the benchmark of ``locate --photo``.

    >>> cells = np.random.default_rng(1).integers(0, 2, (90, 120))
    >>> photo = photograph(cells, cell=8, tilt=30, seed=1)
    >>> photo.pixels.shape, photo.where([[60, 45]]).shape
    ((480, 640), (1, 2))

Light goes the way that it does in a real one: from a sheet that may be bent or partly covered,
through a lens that distorts and blurs, on to a noisy sensor, and then through gamma, sharpening
and JPEG. It shares no code with the reader.

As a script it photographs a picture of a code, for those who have no printer at hand:

    python synthetic_camera.py PAGE.png PIXELS_A_CELL PHOTO.jpg
"""

import sys
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

DISTORTION = -0.12  # OpenCV's k1
INK, PAPER, TABLE = 0.06, 0.85, 0.3  # the share of the light that each reflects
WAVELENGTH = 300  # of a bent sheet, in pixels at the picture's centre
_STRIP = 128  # rows that are traced at once


@dataclass(frozen=True)
class Pose:
    """Where a sheet lies before the camera. Lengths are in cells."""

    size: tuple[int, int]  # the picture's width and height; its width is also the focal length
    rotation: np.ndarray  # (3, 3), from the sheet's axes to the camera's
    eye: np.ndarray  # the camera's place, in the sheet's axes
    wave_height: float
    wave_number: float

    def height(self, x, y):
        """How far a bent sheet stands off its plane."""
        return self.wave_height * np.sin(self.wave_number * (0.8 * x + 0.6 * y))

    def project(self, points):
        """The pixels (n, 2) at which the sheet's points (n, 2) are seen."""
        x, y = np.asarray(points, float).T
        seen = (np.stack([x, y, self.height(x, y)], axis=1) - self.eye) @ self.rotation.T
        ideal = seen[:, :2] / seen[:, 2:]
        distorted = ideal * (1 + DISTORTION * (ideal**2).sum(axis=1, keepdims=True))
        return distorted * self.size[0] + (np.array(self.size) - 1) / 2

    def trace(self, rays):
        """The sheet's x and y where rays (3, rows, columns) meet it."""
        dx, dy, dz = np.tensordot(self.rotation.T.astype(np.float32), rays, 1)
        dz = np.maximum(dz, 0.02)  # a ray above the horizon ends far away
        eye_x, eye_y, eye_z = self.eye.tolist()
        x = eye_x - eye_z * dx / dz
        y = eye_y - eye_z * dy / dz
        for _ in range(8 if self.wave_height else 0):
            reach = (self.height(x, y) - eye_z) / dz
            x = eye_x + reach * dx
            y = eye_y + reach * dy
        return x, y


@dataclass(frozen=True)
class Photo:
    pixels: np.ndarray  # (height, width) grey levels
    pose: Pose

    def where(self, points):
        """The true pixel (x, y) of each (column, row) of the sheet. (0, 0) is its top left."""
        return self.pose.project(points)


def photograph(
    sheet,
    *,
    cell=8.0,
    tilt=30.0,
    seed=0,
    dots=1.0,
    size=(640, 480),
    covered=0.0,
    bend=0.0,
    blur=0.8,
    noise=3.0,
    gamma=2.2,
    sharpening=0.0,
    quality=90,
):
    """A picture of the middle of a sheet that lies on a table, turned by a random angle.

    Args:
        sheet: Cells of 0 and 1, or a rendered page with grey levels up to 255. White is high.
        cell: The pixels that a cell's side takes at the picture's centre, before any tilt.
        tilt: Degrees between the sheet and the sensor, about a random axis.
        seed: Fixes the angles, the light, the covers and the noise.
        dots: How many of the sheet's own pixels make a cell's side.
        size: The picture's width and height.
        covered: The share of the picture that is hidden behind blots.
        bend: The steepest slope of the waves in the sheet, such as 0.2.
        blur: The lens's standard deviation, in pixels.
        noise: The sensor's, in grey levels.
        gamma: Grey levels are the light to the power 1 / gamma.
        sharpening: The strength of an unsharp mask, such as 1.
        quality: Of the JPEG.
    """
    random = np.random.default_rng(seed)
    sheet = np.asarray(sheet, np.float32)
    reflectance = INK + (PAPER - INK) * sheet / (255 if sheet.max() > 1 else 1)
    middle = np.array(sheet.shape[::-1]) / dots / 2 + random.uniform(-0.5, 0.5, 2)
    pose = _pose(random, middle, cell, tilt, size, bend)

    fineness = 2 if size[0] <= 1280 else 1  # rays to a pixel's side
    light = _rendered(reflectance, pose, dots, cell, fineness)
    _cover(light, random, covered)
    light = cv2.GaussianBlur(light, (0, 0), blur * fineness)
    light = cv2.resize(light, size, interpolation=cv2.INTER_AREA)
    lamp = random.uniform(0.45, 1, (3, 3)).astype(np.float32)
    light *= cv2.resize(lamp, size, interpolation=cv2.INTER_CUBIC)

    levels = 255 * cv2.pow(light, 1 / gamma)
    levels += noise * random.standard_normal(levels.shape, np.float32)
    if sharpening:
        levels += sharpening * (levels - cv2.GaussianBlur(levels, (0, 0), 1.5))
    grey = np.rint(levels).clip(0, 255).astype(np.uint8)
    _, jpeg = cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, quality])
    return Photo(cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE), pose)


def _pose(random, middle, cell, tilt, size, bend):
    turn, axis = random.uniform(0, 2 * np.pi, 2)
    turning, _ = cv2.Rodrigues(np.array([0, 0, turn]))
    tilting, _ = cv2.Rodrigues(np.radians(tilt) * np.array([np.cos(axis), np.sin(axis), 0]))
    rotation = tilting @ turning
    eye = np.append(middle, 0) - rotation[2] * size[0] / cell
    wave_number = float(2 * np.pi * cell / WAVELENGTH)
    return Pose(size, rotation, eye, bend / wave_number, wave_number)


def _rendered(reflectance, pose, dots, cell, fineness):
    """What each ray meets, averaged over the ray's width."""
    width = dots / (cell * fineness)  # of a ray, in the sheet's pixels
    if width > 1:
        reflectance = cv2.GaussianBlur(reflectance, (0, 0), 0.3 * width)
    rays = _rays(pose.size, fineness)
    strips = []
    for top in range(0, rays.shape[1], _STRIP):
        x, y = pose.trace(rays[:, top : top + _STRIP])
        maps = [_boxed(along * dots, min(width, 1)) for along in (x, y)]
        strips.append(cv2.remap(reflectance, *maps, cv2.INTER_LINEAR, borderValue=TABLE))
    return np.vstack(strips)


def _boxed(places, width):
    """Where linear interpolation gives the mean of square pixels over a box of this width."""
    edge = np.rint(places)
    return (edge - 0.5 + ((places - edge) / width).clip(-0.5, 0.5)).astype(np.float32)


@lru_cache(1)
def _rays(size, fineness):
    """The direction (3, rows, columns) in which each part of a pixel looks."""
    across, down = ((np.arange(side * fineness) + 0.5) / fineness - side / 2 for side in size)
    x, y = np.meshgrid(np.float32(across / size[0]), np.float32(down / size[0]))
    squared = x * x + y * y
    stretch = np.ones_like(x)
    for _ in range(8):
        stretch = 1 / (1 + DISTORTION * squared * stretch * stretch)
    return np.stack([x * stretch, y * stretch, np.ones_like(x)])


def _cover(light, random, share):
    """Put mottled ellipses before the sheet, until they hide this share of the picture."""
    if not share:
        return
    height, width = light.shape
    hidden = np.zeros(light.shape, np.uint8)
    while cv2.countNonZero(hidden) < share * hidden.size:
        centre = random.uniform(0, (width, height))
        axes = random.uniform(0.08, 0.35, 2) * width
        cv2.ellipse(hidden, (tuple(centre), tuple(axes), random.uniform(0, 180)), 1, cv2.FILLED)
    mottle = random.uniform(INK, PAPER, (18, 24)).astype(np.float32)
    np.copyto(light, cv2.resize(mottle, (width, height)), where=hidden > 0)


if __name__ == "__main__":
    page, pixels_a_cell, output = sys.argv[1:]
    drawn = cv2.imread(page, cv2.IMREAD_GRAYSCALE)
    photo = photograph(drawn, dots=int(pixels_a_cell), cell=12, bend=0.15, covered=0.1, seed=3)
    cv2.imwrite(output, photo.pixels)
