#!/usr/bin/env python3
"""Stands in for deqp-vk: takes its options and prints what it prints.

Its cases are in cases.json in the working folder, as {name: behaviour}. Each start is noted in calls.jsonl there.
"""

import fnmatch
import json
import os
import signal
import sys
import time
from pathlib import Path

OPTIONS = dict(argument.split("=", 1) for argument in sys.argv[1:])
CASES = json.loads(Path("cases.json").read_text())


def say(text, stream=sys.stdout):
    stream.buffer.write(text.encode(errors="surrogateescape"))
    stream.flush()


def act(action):
    if action == "crash":
        os.kill(os.getpid(), signal.SIGSEGV)
    elif action == "exit":
        sys.exit(0)
    elif action == "hang":
        Path("hanging").write_text(str(os.getpid()))
        time.sleep(600)
    elif action == "babble":
        while True:
            say("still here\n", sys.stderr)
            time.sleep(0.01)


def list_cases():
    for case in fnmatch.filter(CASES, OPTIONS["--deqp-case"]):
        say(f"GROUP: {case.rpartition('.')[0]}\nTEST: {case}\n")


def run_cases():
    if "broken" in os.environ["VK_DRIVER_FILES"]:
        say("FATAL ERROR: Failed to initialize dEQP: VK_ERROR_INCOMPATIBLE_DRIVER\n", sys.stderr)
        sys.exit(1)
    wanted = set(Path(OPTIONS["--deqp-caselist-file"]).read_text().split())
    failed = False
    for case, behaviour in CASES.items():
        if case not in wanted or behaviour.get("absent"):
            continue
        say(f"\nTest case '{case}'..\n")
        say(behaviour.get("stderr", ""), sys.stderr)
        act(behaviour.get("during"))
        status = behaviour.get("status", "Pass")
        say(f"  {status} ({behaviour.get('message', status)})\n")
        act(behaviour.get("after"))
        failed |= status not in ("Pass", "NotSupported")
        if status in ("DeviceLost", "ResourceError"):
            break
    say("\nDONE!\n\nTest run totals:\n  Passed:        0/0 (0.0%)\n")
    sys.exit(int(failed))


with open("calls.jsonl", "a") as calls:
    print(json.dumps({**OPTIONS, "driver": os.environ.get("VK_DRIVER_FILES")}), file=calls)
say("dEQP Core fake (0x00000000) starting..\n  target implementation = 'Fake'\n")
if OPTIONS.get("--deqp-runmode") == "stdout-caselist":
    list_cases()
else:
    run_cases()
