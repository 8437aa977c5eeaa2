"""Make the README's picture of the report: python scripts/screenshot.py [PICTURE]"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WIDTH, HEIGHT = 960, 1360
# Few claims, so that the picture has room for a witness and a correction.
SHOWN = ["kwaghkor-2024", "--claim", "thm-1", "--claim", "ep2-exists"]


def find_chromium() -> str | None:
    names = os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


def chromium(page: Path, *options: str) -> str:
    """What a headless browser prints for the page, with a new profile and no network traffic of its own."""
    quiet = "gpu", "quic", "background-networking", "component-update", "sync"
    flags = ["--headless", "--no-first-run", "--hide-scrollbars", *(f"--disable-{name}" for name in quiet)]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # it refuses to start as root without this
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [find_chromium() or "chromium", *flags, f"--user-data-dir={profile}", *options, page.as_uri()]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=180).stdout


def main(picture: str = str(ROOT / "docs/images/report.png")) -> None:
    from PIL import Image  # comes with matplotlib

    if not find_chromium():
        sys.exit("Chromium was not found. Install it, or set CHROMIUM to its path.")
    with tempfile.TemporaryDirectory() as folder:
        page, shot = Path(folder, "report.html"), Path(folder, "report.png")
        command = [sys.executable, "-m", "ecodyn", "report", *SHOWN, "--no-analysis", "--no-figures", "-o", str(page)]
        subprocess.run(command, check=True)
        chromium(page, f"--window-size={WIDTH},{HEIGHT}", f"--screenshot={shot}")
        Path(picture).parent.mkdir(parents=True, exist_ok=True)
        Image.open(shot).convert("RGB").quantize(128).save(picture, optimize=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
