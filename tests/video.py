"""Faults of a video link, planted with numpy alone, and waveforms that carry frames."""

from typing import NamedTuple

import numpy as np


class Planted(NamedTuple):
    """A picture with a fault, and the diagnosis and the words that must then be given."""

    picture: np.ndarray
    diagnosis: str
    words: str


def moved(picture, down, right):
    result = np.zeros_like(picture)
    height, width = picture.shape[:2]
    source = picture[max(-down, 0) : height - max(down, 0), max(-right, 0) : width - max(right, 0)]
    result[max(down, 0) : height + min(down, 0), max(right, 0) : width + min(right, 0)] = source
    return result


def without(picture, index, count=1, axis=0):
    """The rest moves up, and black fills the end."""
    rest = np.delete(picture, range(index, index + count), axis)
    return np.concatenate([rest, np.zeros_like(picture.take(range(count), axis))], axis)


def doubled(picture, index, axis=0):
    longer = np.insert(picture, index, picture.take(index, axis), axis)
    return longer.take(range(picture.shape[axis]), axis)


def swapped(picture, first, second):
    result = picture.copy()
    result[[first, second]] = picture[[second, first]]
    return result


def limited_and_back(picture):
    limited = np.rint(16 + picture * (219 / 255))
    return np.rint((limited - 16) * (255 / 219)).astype(np.uint8)


def through_ycbcr(picture, subsampled=False):
    """BT.601 in limited range, and back."""
    matrix = np.array([[65.481, 128.553, 24.966], [-37.797, -74.203, 112], [112, -93.786, -18.214]])
    coded = np.rint(picture / 255 @ matrix.T)
    if subsampled:
        coded[..., 1:] = ((coded[:, 0::2, 1:] + coded[:, 1::2, 1:]) / 2).repeat(2, axis=1)
    return np.clip(np.rint(255 * coded @ np.linalg.inv(matrix).T), 0, 255).astype(np.uint8)


def vcd(path, widths, samples):
    """A clock, and a dictionary of values for each rising edge. A value of None is x."""
    names = {name: chr(40 + index) for index, name in enumerate(widths)}
    lines = ["$timescale 1ns $end", "$scope module tb $end", "$var wire 1 ! clk $end"]
    lines += [f"$var wire {widths[name]} {code} {name} $end" for name, code in names.items()]
    lines += ["$upscope $end", "$enddefinitions $end"]
    held = {}
    for time, sample in enumerate(samples):
        lines += [f"#{10 * time}", "0!"]
        for name, value in sample.items():
            if held.get(name, -1) != value:
                lines.append(f"b{'x' if value is None else format(value, 'b')} {names[name]}")
        held |= sample
        lines += [f"#{10 * time + 5}", "1!"]
    with open(path, "w") as file:
        file.write("\n".join(lines) + "\n")
    return path


def axi_beats(frames, bits, lanes=1):
    """From words of shape (frames, lines, pixels), as [data, last, user]."""
    beats = []
    for frame in frames:
        for y, line in enumerate(frame):
            for x in range(0, len(line), lanes):
                data = sum(int(word) << (bits * i) for i, word in enumerate(line[x : x + lanes]))
                beats.append([data, int(x + lanes >= len(line)), int(x == y == 0)])
    return beats


def axi_samples(beats, rng=None, stalls=0.0):
    """After a reset. Between beats the data is x."""
    idle = {"m_axis_tdata": None, "m_axis_tlast": 0, "m_axis_tuser": 0, "m_axis_tvalid": 0}
    samples = [idle | {"aresetn": 0, "m_axis_tready": 0}] * 2
    for data, last, user in beats:
        while stalls and rng.random() < stalls:
            samples.append(idle | {"aresetn": 1, "m_axis_tready": int(rng.integers(2))})
        beat = {"m_axis_tdata": data, "m_axis_tlast": last, "m_axis_tuser": user}
        beat |= {"aresetn": 1, "m_axis_tvalid": 1}
        while stalls and rng.random() < stalls:
            samples.append(beat | {"m_axis_tready": 0})
        samples.append(beat | {"m_axis_tready": 1})
    return samples


def axi_vcd(path, samples, width):
    return vcd(path, dict.fromkeys(samples[0], 1) | {"m_axis_tdata": width}, samples)


def parallel_samples(frames, pixel, front=1, sync=2, back=1, blank_lines=3, high=(1, 1)):
    """``pixel`` gives the signals of a pixel's values. ``high`` has the level of each sync."""
    samples = []
    for frame in frames:
        height, width = frame.shape[:2]
        for y in range(height + blank_lines):
            for x in range(width + front + sync + back):
                shown = y < height and x < width
                sample = pixel(frame[y, x]) if shown else dict.fromkeys(pixel(frame[0, 0]), 0)
                hsync = width + front <= x < width + front + sync
                vsync = y == height + blank_lines // 2
                sample |= {"de": int(shown), "hsync": int(hsync == high[0])}
                samples.append(sample | {"vsync": int(vsync == high[1])})
    return samples
