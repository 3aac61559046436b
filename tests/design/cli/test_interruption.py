import json
import random
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

import design

pytestmark = pytest.mark.slow

STUDY = "optimize --name s --channel gaussian --checks 4 --effort 0.2 --finalists 1 --precision 0.02 --no-validate"


def start(arguments):
    def listen():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    command = [sys.executable, "-m", "design", *arguments.split()]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=listen)


def rows(query):
    try:
        with closing(sqlite3.connect("file:zpdesign.db?mode=rw", uri=True)) as connection:
            return connection.execute(query).fetchall()
    except sqlite3.OperationalError:
        return []


def trials():
    return set(rows("SELECT number, state, value FROM trials LEFT JOIN trial_values USING (trial_id)"))


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.02)


def test_twenty_kills_lose_no_finished_trial_and_change_nothing():
    generator = random.Random(0)
    for kill in range(20):
        process, before = start(f"{STUDY} --trials 1000"), len(trials())
        if kill % 4:
            wait_for(lambda before=before: len(trials()) > before, process)
        time.sleep(generator.uniform(0, 0.3 if kill % 4 else 3))
        finished = trials()
        process.kill()
        process.communicate()
        assert finished <= trials()
    assert design.list_studies()[0].state == "interrupted"
    total = len(trials()) + 20
    resumed, whole = (
        json.loads(start(f"{STUDY} --trials {total} --json --db {db}").communicate()[0])
        for db in ("zpdesign.db", "whole.db")
    )
    assert resumed["trials"] == len(trials()) == total
    assert {state for _, state, _ in trials()} <= {"COMPLETE", "PRUNED"}
    assert resumed["best"]["id"] == whole["best"]["id"]
    assert [each.id for each in design.list_designs()] == [each.id for each in design.list_designs(db="whole.db")]
    assert rows("PRAGMA integrity_check") == [("ok",)]


def test_ctrl_c_keeps_a_simulations_counts():
    design.add("3 2", channel="gaussian", name="ra")
    process = start("simulate ra --at 7 --length 2000 --max-frames 1000000000 --max-errors 1000000000")
    wait_for(lambda: any(matrix.curves for matrix in design.show("ra").matrices), process)
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=30)
    assert (process.returncode, errors.splitlines()[-1]) == (130, "interrupted: the counts so far are stored")
    assert design.show("ra").matrices[0].curves[0].points[0].frames > 0
