import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[3] / "tools/checks/coverage.py"
LAYERS = ("base", "descriptors", "shader_jit", "runtime", "icd")
ALL_RAN = {f"{layer}/file.cpp": [1] * 100 for layer in LAYERS}


class CoverageTest(unittest.TestCase):
    def report(self, counts):
        """Gives the exit status, each folder's share, and the missed lines."""
        with tempfile.TemporaryDirectory() as folder:
            trace = ""
            for name, lines in counts.items():
                source = Path(folder, name)
                source.parent.mkdir(parents=True, exist_ok=True)
                source.write_text("".join(f"line {number + 1}\n" for number in range(len(lines))))
                trace += f"SF:{source}\n" + "".join(f"DA:{number + 1},{count}\n" for number, count in enumerate(lines))
            missed = Path(folder, "missed.txt")
            run = subprocess.run([sys.executable, SCRIPT, folder, missed], input=trace, capture_output=True, text=True)
            shares = {row.split()[0]: row.split()[-1] for row in run.stdout.splitlines()[1:]}
            return run.returncode, shares, missed.read_text()

    def test_a_folder_at_the_goal_passes_and_its_missed_lines_are_listed(self):
        status, shares, missed = self.report(ALL_RAN | {"icd/wsi/a.cpp": [0] + [5] * 9})
        self.assertEqual((status, shares["icd/wsi"], shares["icd"]), (0, "90.0%", "99.0%"))
        self.assertEqual(missed, "icd/wsi/a.cpp:1: line 1\n")

    def test_one_subfolder_below_the_goal_fails(self):
        self.assertEqual(self.report(ALL_RAN | {"icd/wsi/a.cpp": [0] + [5] * 8})[0], 1)

    def test_a_layer_that_was_not_measured_fails(self):
        self.assertEqual(self.report(dict(list(ALL_RAN.items())[1:]))[0], 1)

    def test_the_tests_own_lines_do_not_count(self):
        self.assertEqual(self.report(ALL_RAN | {"conformance/a.cpp": [0]})[:2], (0, dict.fromkeys(LAYERS, "100.0%")))
