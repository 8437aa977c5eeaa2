"""One whole process, timed from outside."""

from __future__ import annotations

import json
import os
import resource
import select
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

GNU_TIME = Path("/usr/bin/time")
_MEMORY_CAP = 4 << 30


@dataclass(frozen=True)
class Run:
    seconds: float
    first_output: float | None
    megabytes: float | None  # the peak of the largest process
    output: str
    timed_out: bool
    succeeded: bool  # it exited with 0

    @property
    def answer(self) -> Any:
        """The output as JSON, or None if there is none."""
        try:
            return None if self.timed_out else json.loads(self.output)
        except ValueError:
            return None

    @property
    def failure(self) -> str:
        return "no answer in time" if self.timed_out else "no answer"

    def __str__(self) -> str:
        if self.timed_out:
            return f"> {self.seconds:.0f} s"
        return f"{self.seconds:.2f} s" + (f", {self.megabytes:.0f} MB" if self.megabytes else "")


def _cap_memory() -> None:
    with suppress(ValueError, OSError):  # not every system lets this be set
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_CAP, _MEMORY_CAP))


@dataclass(frozen=True)
class Bench:
    """Runs commands under one time limit, with a scratch folder for their files."""

    folder: Path
    limit: float

    def write(self, name: str, content: str | bytes) -> str:
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def ecodyn(self, *arguments: str) -> Run:
        return self.run(sys.executable, "-m", "ecodyn", *arguments)

    def script(self, name: str, *arguments: str) -> Run:
        return self.run(sys.executable, str(Path(__file__).with_name("scripts") / f"{name}.py"), *arguments)

    def run(self, *command: str, given: str = "") -> Run:
        # A child of this process would inherit its peak memory, so GNU time stands in between.
        report = Path(self.write("memory", ""))
        wrapper = (
            [str(GNU_TIME), "-f", "%M", "-o", str(report)] if sys.platform == "linux" and GNU_TIME.exists() else []
        )
        with open(self.write("input", given)) as source:
            begin = perf_counter()
            process = subprocess.Popen(
                [*wrapper, *command],
                stdin=source,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=self.folder,
                start_new_session=True,
                preexec_fn=_cap_memory,
            )
        assert process.stdout is not None
        output, first, finished = bytearray(), None, False
        with process:
            try:
                while not finished and (left := begin + self.limit - perf_counter()) > 0:
                    if select.select([process.stdout], [], [], left)[0]:
                        chunk = os.read(process.stdout.fileno(), 1 << 16)
                        first = perf_counter() - begin if chunk and first is None else first
                        output += chunk
                        finished = not chunk
            finally:
                if not finished:
                    os.killpg(process.pid, signal.SIGKILL)
        seconds = perf_counter() - begin
        kilobytes = [word for word in report.read_text().split()[-1:] if word.isdigit()]
        megabytes = int(kilobytes[0]) / 1024 if kilobytes else None
        return Run(seconds, first, megabytes, output.decode(errors="replace"), not finished, process.returncode == 0)
