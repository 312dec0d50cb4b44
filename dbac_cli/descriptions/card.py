"""A test card: its pixels, and how long it runs."""

from dbac_model import Card, Details


def describe_card(card: Card) -> Details:
    pixel = card.pixel
    facts: dict[str, object] = {
        "recipe": card.recipe,
        "width": card.width,
        "height": card.height,
        "pixel": pixel.name,
        "order": pixel.order,
        "planes": pixel.bits,
        "frames": card.frames,
        "raw": pixel.raw_name,
        "exports": ["generator", "checker"],
        "blind_spots": [],
    }
    lines = [
        f"{card.recipe}: a test card of {card.height} lines of {card.width} pixels",
        f"pixel: {pixel.layout}; in a raw file, ffmpeg's {pixel.raw_name}",
        f"frames: {card.frames:,}, which last {card.frames // 3600} minutes at 60 Hz",
        f"any 8x8 patch of one of the {pixel.bits} planes tells its frame, line, column and plane",
        "cores: generator, checker",
    ]
    return Details(facts, lines)
