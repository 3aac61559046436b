"""The service in this process, with its jobs run on demand, and as a real server on loopback."""

import os
import re
import subprocess
import sys
import time
from contextlib import ExitStack

import httpx
import pytest
from fastapi.testclient import TestClient

from design.jobs.worker import Attempt
from design.web.app import service
from design.workflows.designs.evaluate import add


@pytest.fixture
def tiny():
    """The settings of a study that takes a few seconds."""
    sizes = {"trials": 4, "effort": 0.05, "finalists": 1, "precision": 0.02, "length": 400}
    return {"p": 7, "channel": "gaussian", **sizes}


@pytest.fixture
def connect():
    with ExitStack() as held:

        def client(**options):
            app = held.enter_context(service("served.db", workers=False, **options))
            return held.enter_context(TestClient(app, base_url="http://localhost", follow_redirects=False))

        yield client


@pytest.fixture
def client(connect):
    return connect()


@pytest.fixture
def store(client):
    return client.app.state.service.db


@pytest.fixture
def finish(client, store):
    """Run the job of a 202 answer, and return it as it ends."""

    def run(reply):
        assert reply.status_code == 202, reply.text
        Attempt(store, store.jobs.claim(reply.json()["kind"])).run(jobs=1)
        return client.get(reply.headers["location"]).json()

    return run


@pytest.fixture
def design(store):
    return add("4 2", p=7, channel="gaussian", db=store, jobs=1).id


class Server:
    def __init__(self, *flags, token=None):
        command = [sys.executable, "-m", "design", "serve", "--port", "0", "--jobs", "1", "--db", "served.db", *flags]
        environment = os.environ | {"ZPDESIGN_TOKEN": token or ""}
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment)
        self.url = re.search(r"http://\S+", self.process.stdout.readline())[0]
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.api = httpx.Client(base_url=f"{self.url}/api/v1", headers=headers, timeout=120, trust_env=False)

    def post(self, path, body=None):
        return self.api.post(path, json=body).raise_for_status().json()

    def get(self, path):
        return self.api.get(path).raise_for_status().json()

    def wait(self, path, condition, seconds=240):
        deadline = time.monotonic() + seconds
        while not condition(found := self.get(path)):
            assert time.monotonic() < deadline, found
            time.sleep(0.1)
        return found

    def stop(self):
        self.api.close()
        self.process.terminate()
        self.process.communicate(timeout=30)


@pytest.fixture
def start_server():
    with ExitStack() as held:

        def start(*flags, **options):
            server = Server(*flags, **options)
            held.callback(server.stop)
            return server

        yield start
