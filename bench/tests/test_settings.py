import contextlib
import io
import unittest
from unittest import mock

from measuring import compare, program
from measuring.program import Measurement, Setup


class Settings(unittest.TestCase):
    def run_with(self, measurements: dict[str, Measurement], *arguments: str) -> tuple[int, str]:
        def measure(setup: Setup, *_: object) -> Measurement:
            return measurements[setup.variables["TUFF_CHECK"]]

        text = io.StringIO()
        with (mock.patch.multiple(program, measure=measure, list_workloads=lambda: ["compute/one"]),
              contextlib.redirect_stdout(text), contextlib.redirect_stderr(text)):
            status = compare.main(["--no-build", f"--driver=a={__file__}", *arguments])
        return status, text.getvalue()

    def test_a_cost_is_over_that_with_the_variable_unset(self) -> None:
        measurements = {"": Measurement(2, 10, output=b"varied"), "all": Measurement(7, 25, output=b"varied")}
        status, text = self.run_with(measurements, "--setting=TUFF_CHECK=all")
        self.assertEqual(status, 0)
        self.assertIn("CHECK=all: geometric mean 3.50×", text)
        self.assertIn("memory at most 2.50×", text)

    def test_a_setting_that_changes_the_output_fails(self) -> None:
        measurements = {"": Measurement(1, 1, output=b"varied"), "all": Measurement(1, 1, output=b"others")}
        status, text = self.run_with(measurements, "--setting=TUFF_CHECK=all")
        self.assertEqual(status, 1)
        self.assertIn("compute/one: with CHECK=all", text)

    def test_a_setting_must_name_a_variable_and_a_value(self) -> None:
        for setting in ("races", "TUFF_CHECK", "TUFF_CHECK=", "PATH=/"):
            with self.assertRaises(SystemExit):
                self.run_with({}, f"--setting={setting}")
