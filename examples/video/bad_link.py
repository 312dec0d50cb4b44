"""Stands for a link with three faults: bad_link.py SENT.npy RECEIVED.npy"""

import sys

import numpy as np

first, second = np.load(sys.argv[1])[:2]  # each is (lines, pixels, 3)
width = first.shape[1]

torn = np.concatenate([first[:200], second[200:]])
less_a_pixel = np.delete(torn.reshape(-1, 3), 60 * width + 300, axis=0)
less_two_lines = np.delete(np.resize(less_a_pixel, torn.shape), [130, 131], axis=0)
np.save(sys.argv[2], less_two_lines)
