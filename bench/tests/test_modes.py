import contextlib
import io
import json
import tempfile
import unittest
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

from measuring import modes, program
from measuring.overhead import estimate, student_quantile


class Intervals(unittest.TestCase):
    def test_students_quantiles_match_the_tables(self):
        for freedom, quantile in ((1, 12.706), (2, 4.303), (6, 2.447), (30, 2.042)):
            self.assertAlmostEqual(student_quantile(freedom), quantile, places=2)

    def test_a_drift_that_both_share_does_not_widen_the_interval(self):
        overhead = estimate([1.1, 2.2, 5.5], [1, 2, 5])
        self.assertAlmostEqual(overhead.low, 1.1)
        self.assertTrue(overhead.is_significant)

    def test_noise_is_not_read_as_cost(self):
        self.assertFalse(estimate([1.3, 0.9, 1.2], [1, 1, 1]).is_significant)


class Command(unittest.TestCase):
    def run_with(self, *arguments, device="Tuff (test)", has_robust2=True):
        def measure(setup, workload, seconds, with_output, time_of=program.MEAN):
            if not has_robust2 and any("robust2" in argument for argument in setup.arguments):
                raise program.Unsupported("lacks robustness2")
            return program.Measurement(3 if "--storage=robust2" in setup.arguments else 2, device=device)

        text = io.StringIO()
        with (tempfile.TemporaryDirectory() as folder,
              mock.patch.multiple(program, measure=measure, list_workloads=lambda: ["compute/a", "compute/b"]),
              contextlib.redirect_stdout(text), contextlib.redirect_stderr(text)):
            status = modes.main(["--no-build", "--rounds=2", f"--driver=x={__file__}", f"--output={folder}",
                                 *arguments])
            self.files = {path.name: path.read_text() for path in Path(folder).iterdir()}
        return status, text.getvalue()

    def ratios(self, workload):
        return {each["mode"]: round(each["overhead"]["ratio"], 6)
                for each in json.loads(self.files["modes.json"])["results"]
                if each["workload"] == workload and each["overhead"]}

    def test_each_mode_and_class_gets_its_overhead_in_a_versioned_file(self):
        self.assertEqual(self.run_with()[0], 0)
        self.assertEqual(json.loads(self.files["modes.json"])["format_version"], 1)
        self.assertEqual(self.ratios("compute, geometric mean"),
                         {"robust": 1, "robust2": 1.5, "storage robust2": 1.5, "uniform robust2": 1,
                          "vertex robust2": 1, "images robust2": 1})

    def test_a_mode_that_the_driver_lacks_is_named_and_the_classes_use_the_other(self):
        status, text = self.run_with(has_robust2=False)
        self.assertEqual(status, 0)
        self.assertIn("robust2: the driver lacks robustness2", text)
        self.assertIn("storage robust", self.ratios("compute/a"))

    def test_a_command_gets_each_mode_and_a_failure_names_the_mode(self):
        status, text = self.run_with("--", "sh", "-c", "case $TUFF_ROBUSTNESS in *images=robust) exit 9; esac")
        self.assertEqual(status, 1)
        self.assertIn("with robust, sh ended with status 9", text)
        self.assertNotIn("with robust2", text)

    def test_a_command_is_refused_on_a_driver_that_would_ignore_the_modes(self):
        status, text = self.run_with("--", "true", device="Other")
        self.assertEqual(status, 2)
        self.assertIn("TUFF_ROBUSTNESS", text)

    def test_names_stay_text_in_the_chart(self):
        self.run_with("--no-classes", "--", "true", "<b>&\x01", device="Tuff </text>")
        words = "".join(ElementTree.fromstring(self.files["modes.svg"]).itertext())
        self.assertIn("<b>&", words)
        self.assertIn("Tuff </text>", words)
