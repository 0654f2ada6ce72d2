"""Runs the runner as a user does, against fake_deqp_vk.py."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent


def passing(group, count):
    return {f"{group}.case_{index}": {} for index in range(count)}


class FakeCtsTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="cts runner "))).resolve()
        self.cts = self.folder / "cts"
        self.cts.mkdir()
        self.deqp = Path(shutil.copy(HERE / "fake_deqp_vk.py", self.cts / "deqp-vk"))
        self.output = self.folder / "cts-results"
        self.environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache")}
        self.add_driver("driver.json")

    def add_driver(self, name):
        return self.write(name, json.dumps({"ICD": {"library_path": "libdriver.so"}}))

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def set_cases(self, cases):
        (self.cts / "cases.json").write_text(json.dumps({f"dEQP-VK.{name}": how for name, how in cases.items()}))

    def start(self, *arguments, stderr=subprocess.PIPE):
        command = [sys.executable, HERE.parent / "run", "--deqp-vk", "cts/deqp-vk", "--driver", "driver.json", "-j1"]
        return subprocess.Popen([*command, *arguments], cwd=self.folder, env=self.environment, text=True,
                                stdout=subprocess.PIPE, stderr=stderr)

    def runner(self, *arguments, status=0):
        """What the runner printed, once it has ended with the expected status."""
        with self.start(*arguments) as process:
            stdout, self.stderr = process.communicate()
        self.assertEqual(process.returncode, status, stdout + self.stderr)
        return stdout

    def error(self, *arguments):
        self.runner(*arguments, status=2)
        return self.stderr

    def chosen(self, *arguments):
        return self.runner("--dry-run", *arguments).replace("dEQP-VK.", "").split()

    def statuses(self, name="results.csv"):
        return dict(line.split(",") for line in (self.output / name).read_text().replace("dEQP-VK.", "").split())

    def records(self):
        _, *records = map(json.loads, (self.output / "results.jsonl").read_text().splitlines())
        return {record["case"].removeprefix("dEQP-VK."): record for record in records}

    def deqp_calls(self, option):
        """The starts of deqp-vk that had this option."""
        calls = map(json.loads, (self.cts / "calls.jsonl").read_text().splitlines())
        return [call for call in calls if option in call]
