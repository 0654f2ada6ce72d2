"""The ordinary driver under the tools that users check their own programs with."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["BUILD_FOLDER"])
GUEST = BUILD / "conformance/hardening/guest"


class Checkers(unittest.TestCase):
    def run_on_tuff(self, *command, **variables):
        manifest = str(BUILD / "tuff_icd.json")
        environment = {name: value for name, value in os.environ.items() if not name.startswith("TUFF_")} | {
            "VK_DRIVER_FILES": manifest, "VK_LOADER_LAYERS_DISABLE": "~implicit~", "TUFF_CACHE": "off",
            "TUFF_THREADS": "3"}
        return subprocess.run(command, env=environment | variables, capture_output=True, text=True, check=False)

    def run_silently(self, *command, **variables):
        """Gives the device's name and the picture."""
        run = self.run_on_tuff(*command, **variables)
        errors = [line for line in run.stderr.splitlines() if "TCG doesn't support" not in line]
        self.assertEqual((run.returncode, "\n".join(errors)), (0, ""), run.stderr[:5000])
        name, picture = run.stdout.splitlines()
        self.assertGreater(len(set(picture.split())), 1000)
        return name, picture

    def require(self, cpu):
        has_it = cpu == "baseline" or cpu in Path("/proc/cpuinfo").read_text().split()
        if cpu not in os.environ["BUILT_CPUS"].split() or not has_it:
            self.skipTest(f"this build or this CPU lacks {cpu}")

    def test_leak_sanitizer_reports_nothing_from_a_cold_or_a_warm_cache(self):
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (self.run_silently(f"{GUEST}_with_leak_sanitizer", TUFF_CACHE=cache) for _ in range(2))
        self.assertEqual(cold, warm)

    def test_thread_sanitizer_reports_nothing_from_a_cold_or_a_warm_cache(self):
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (self.run_silently(f"{GUEST}_with_thread_sanitizer", TUFF_CACHE=f"{cache}/new")
                          for _ in range(2))
        self.assertEqual(cold, warm)

    def test_thread_sanitizer_still_reports_a_race_of_the_program(self):
        run = self.run_on_tuff(f"{GUEST}_with_thread_sanitizer", "race")
        self.assertIn("ThreadSanitizer: reported 1 warnings", run.stderr)

    def test_valgrind_reports_nothing(self):
        self.require("avx2")
        with tempfile.TemporaryDirectory() as cache:
            self.run_silently("valgrind", "--quiet", "--leak-check=full", GUEST, TUFF_CACHE=f"{cache}/new")

    def test_an_emulated_cpu_gets_the_code_that_it_can_run(self):
        for model, cpu in (("Haswell", "avx2"), ("qemu64", "baseline")):
            with self.subTest(model):
                self.require(cpu)
                emulated = self.run_silently("qemu-x86_64", "-cpu", model, GUEST)
                self.assertIn(cpu, emulated[0])
                self.assertTrue(emulated == self.run_silently(GUEST, TUFF_CPU=cpu))
