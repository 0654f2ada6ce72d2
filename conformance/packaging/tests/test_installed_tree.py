"""Installs the build in $BUILD_FOLDER, moves the tree, and uses it."""

import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["BUILD_FOLDER"])


class InstalledTreeTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory())).resolve()
        subprocess.run(["cmake", "--install", BUILD, "--prefix", cls.folder / "first"], check=True, capture_output=True)
        cls.tree = (cls.folder / "first").rename(cls.folder / "moved tree")

    def run_program(self, *command, **variables):
        """Runs where the loader finds no driver unless the test gives it one."""
        nowhere = dict.fromkeys(["HOME", "XDG_DATA_DIRS", "XDG_CONFIG_DIRS"], str(self.folder))
        environment = nowhere | {"PATH": f"{self.tree}/bin:{os.environ['PATH']}"} | variables
        return subprocess.run(command, env=environment, cwd=self.folder, capture_output=True, text=True)

    def devices(self, *launcher, **variables):
        summary = self.run_program(*launcher, "vulkaninfo", "--summary", **variables).stdout
        return re.findall(r"deviceName += (\w+)", summary)

    def mock_gpu(self, data_folder, name):
        manifest = self.folder / data_folder / "vulkan/icd.d" / name
        manifest.parent.mkdir(parents=True, exist_ok=True)
        driver = {"library_path": str(BUILD / "conformance/packaging/libmock_gpu.so"), "api_version": "1.3.0"}
        manifest.write_text(json.dumps({"file_format_version": "1.0.0", "ICD": driver}))
        return manifest

    def test_the_loader_finds_the_manifest(self):
        self.assertIn("Tuff", self.devices(XDG_DATA_DIRS=str(self.tree / "share")))

    def test_a_gpu_stays_first_whichever_manifest_the_loader_reads_first(self):
        manifests = [str(self.mock_gpu("gpu", "gpu.json")), str(self.tree / "share/vulkan/icd.d/tuff_icd.json")]
        for order in (manifests, manifests[::-1]):
            self.assertEqual(self.devices(VK_ICD_FILENAMES=":".join(order)), ["Mock", "Tuff"])

    def test_the_launcher_hides_other_drivers_whatever_the_environment_chose(self):
        gpu = str(self.mock_gpu("gpu", "gpu.json"))
        self.assertEqual(self.devices("tuff-run", VK_DRIVER_FILES=gpu, VK_LOADER_DRIVERS_SELECT="gpu*"), ["Tuff"])

    def test_the_launcher_works_through_a_link(self):
        (self.folder / "link").symlink_to(self.tree / "bin/tuff-run")
        self.assertEqual(self.devices("./link"), ["Tuff"])

    def test_options_set_variables_and_end_at_the_command(self):
        show = ["sh", "-c", 'echo "$TUFF_ROBUSTNESS $TUFF_REPORT $1"', "sh", "--help"]
        for separator in ([], ["--"]):
            run = self.run_program("tuff-run", "--robustness=storage=robust2", "--report", "log", *separator, *show)
            self.assertEqual(run.stdout, "storage=robust2 log --help\n")

    def test_the_launcher_gives_whole_paths_and_starts_a_new_sarif_file(self):
        (self.folder / "old.sarif").write_text("stale")
        show = ["sh", "-c", 'cd / && cat "$TUFF_SARIF" && echo "$TUFF_SUBGROUP $TUFF_CHAOS $TUFF_SUPPRESSIONS"']
        run = self.run_program("tuff-run", "--subgroup=64", "--chaos=7", "--suppressions=a b", "--sarif=old.sarif",
                               *show)
        self.assertEqual(run.stdout, f"64 7 {self.folder.resolve()}/a b\n")

    def test_the_launcher_turns_on_checks(self):
        run = self.run_program("tuff-run", "--check", "races,undefined", "sh", "-c", 'echo "$TUFF_CHECK"')
        self.assertEqual(run.stdout, "races,undefined\n")

    def test_the_launcher_passes_on_the_status_and_signals(self):
        self.assertEqual(self.run_program("tuff-run", "sh", "-c", "exit 42").returncode, 42)
        self.assertEqual(self.run_program("tuff-run", "sh", "-c", "kill -TERM $$").returncode, -signal.SIGTERM)

    def test_the_launcher_names_each_mistake(self):
        for arguments, status, words in [([], 2, "name a command"),
                                         (["no-such-program"], 127, "no-such-program: command not found"),
                                         (["--colour", "true"], 2, "no option --colour"),
                                         (["--report"], 2, "--report needs a value"),
                                         (["--report=loud", "vulkaninfo"], 1, "off, log or fatal")]:
            with self.subTest(arguments):
                run = self.run_program("tuff-run", *arguments)
                self.assertEqual(run.returncode, status)
                self.assertIn(words, run.stderr)

    def test_a_launcher_without_its_tree_says_so(self):
        run = self.run_program(shutil.copy(self.tree / "bin/tuff-run", self.folder), "true")
        self.assertEqual(run.returncode, 125)
        self.assertIn("moved as a whole", run.stderr)

    def test_the_launcher_has_help_and_a_version(self):
        self.assertIn("--robustness", self.run_program("tuff-run", "--help").stdout)
        self.assertRegex(self.run_program("tuff-run", "--version").stdout, r"^tuff-run \d+\.\d+\.\d+\n$")

    def test_the_tools_use_the_installed_driver(self):
        self.assertIn("moved tree", " ".join(self.run_program("tuff-cts", "--help").stdout.split()))
        run = self.run_program("tuff-modes", "--rounds=2", "--seconds=0.01", "--no-classes", "--", "true")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn("Tuff", (self.folder / "modes.json").read_text())

    def test_the_driver_needs_only_what_a_minimal_system_has(self):
        dynamic = self.run_program("readelf", "--dynamic", next(self.tree.rglob("libvulkan_tuff.so"))).stdout
        self.assertLessEqual(set(re.findall(r"NEEDED.*\[(.*)\.so", dynamic)),
                             {"ld-linux-x86-64", "ld-linux-aarch64", "libc", "libm", "libgcc_s", "libstdc++", "libz",
                              "libzstd"})

    @unittest.skipUnless(Path("/etc/debian_version").exists(), "the notices come from Debian's packages")
    def test_everything_that_the_notice_names_has_its_licence(self):
        documents = self.tree / "share/doc/tuff"
        self.assertIn("Apache License", (documents / "LICENSE").read_text())
        named = re.findall(r"^  (\S+)", (documents / "NOTICE").read_text(), re.MULTILINE)
        self.assertCountEqual(named, [notice.name for notice in (documents / "third-party").iterdir()])
