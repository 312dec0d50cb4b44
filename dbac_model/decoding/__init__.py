"""Locating patches as cameras deliver them: large, noisy, partly hidden, maybe turned."""
