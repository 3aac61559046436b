"""How quickly the service answers many clients on loopback while a study runs: python benchmarks/service.py"""

import argparse
import asyncio
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from design.channels.kinds.gaussian import Gaussian
from design.thresholds.threshold import find_threshold
from design.workflows.designs.evaluate import design_record
from results_db.store import open_store
from search_spaces.protograph import Protograph

STUDY = {"name": "load", "p": 7, "channel": "gaussian", "trials": 10_000}


def fill(path: Path, count: int) -> list[str]:
    """Store made-up designs of 4 x 8, and return their ids."""
    code, generator = Protograph([[4, 2]]), random.Random(0)
    model = design_record(code, 7, Gaussian(), find_threshold(code, 7, Gaussian()))
    records = [
        replace(
            model,
            id=f"{generator.getrandbits(48):012x}",
            p=generator.choice([3, 5, 7, 11]),
            protograph=Protograph([[generator.randint(1, 3) for _ in range(8)] for _ in range(4)]),
            evaluation=replace(
                model.evaluation, gap_bits=generator.uniform(0.03, 0.3), decoding_cost=generator.uniform(100, 600)
            ),
        )
        for _ in range(count)
    ]
    with open_store(path, create=True) as store:
        store.designs.add_many(records)
    return [record.id for record in records]


class Client:
    """One kept connection. An HTTP library would spend more of the shared cores than the server does."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.reader, self.writer = reader, writer

    async def ask(self, path: str, body: Any = None) -> bytes:
        method, content = ("GET", "") if body is None else ("POST", json.dumps(body))
        headers = f"Host: localhost\r\nContent-Type: application/json\r\nContent-Length: {len(content)}"
        self.writer.write(f"{method} {path} HTTP/1.1\r\n{headers}\r\n\r\n{content}".encode())
        head = await self.reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"content-length: (\d+)", head)
        assert length and head.startswith(b"HTTP/1.1 20"), head
        return await self.reader.readexactly(int(length[1]))


async def load(port: int, choose: Callable[[], str], clients: int, seconds: float, pause: float) -> list[float]:
    """Milliseconds of each request. A client waits for its answer, then for `pause` seconds on average."""
    times, deadline = [], time.perf_counter() + seconds

    async def run() -> None:
        client = Client(*await asyncio.open_connection("127.0.0.1", port))
        while time.perf_counter() < deadline:
            await asyncio.sleep(random.uniform(0, 2 * pause))
            began = time.perf_counter()
            await client.ask(choose())
            times.append(1000 * (time.perf_counter() - began))
        client.writer.close()

    await asyncio.gather(*(run() for _ in range(clients)))
    return times


async def measure(port: int, ids: list[str], clients: int, seconds: float) -> None:
    async def ask(path: str, body: Any = None) -> Any:
        client = Client(*await asyncio.open_connection("127.0.0.1", port))
        answer = json.loads(await client.ask(path, body))
        client.writer.close()
        return answer

    job = "/api/v1/jobs/" + (await ask("/api/v1/studies", STUDY))["id"]
    for _ in range(600):
        if (await ask(job))["progress"]["done"] and (await ask(job))["progress"]["stage"] == "searching":
            break
        await asyncio.sleep(0.5)
    api = ["/api/v1/designs", "/api/v1/designs?p=7&sort=cost", "/api/v1/designs?pareto=true", "/api/v1/studies", job]
    api += [f"/api/v1/designs/{id}" for id in ids[:3]]
    pages = ["/", "/studies", "/study?name=load", f"/designs/{ids[0]}"]

    def new_query() -> str:
        return f"/api/v1/designs?max_gap_bits={random.uniform(0.1, 0.3)}"

    loads: list[tuple[str, Callable[[], str], float]] = [
        ("8 common API queries", lambda: random.choice(api), 0),
        ("4 common pages", lambda: random.choice(pages), 0),
        ("any one design", lambda: f"/api/v1/designs/{random.choice(ids)}", 0),
        ("50 designs, never the same query", new_query, 0),
        ("50 designs, never the same query", new_query, 0.5),
    ]
    print("| Requests | Pause (s) | A second | Median (ms) | 95th percentile (ms) | Trials meanwhile |")
    print("|---|--:|--:|--:|--:|--:|")
    for label, choose, pause in loads:
        before = (await ask(job))["progress"]["done"]
        times, after = await load(port, choose, clients, seconds, pause), await ask(job)
        assert after["state"] == "running", after
        marks, trials = statistics.quantiles(times, n=20), after["progress"]["done"] - before
        print(f"| {label} | {pause:g} | {len(times) / seconds:,.0f} | {marks[9]:.0f} | {marks[18]:.0f} | {trials} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=5000)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=10, help="for each kind of load")
    parser.add_argument("--jobs", type=int, default=-1, help="cores for the study; all by default")
    options = parser.parse_args()
    random.seed(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "service.db"
        ids = fill(path, options.designs)
        command = [sys.executable, "-m", "design", "serve", "--port=0", f"--db={path}", f"--jobs={options.jobs}"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = re.search(r":(\d+)", server.stdout.readline() if server.stdout else "")
                assert address, "the server did not start"
                asyncio.run(measure(int(address[1]), ids, options.clients, options.seconds))
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
