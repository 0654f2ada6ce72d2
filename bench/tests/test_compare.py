import contextlib
import io
import math
import unittest
from array import array
from unittest import mock

from comparison import cli, program, table
from comparison.outputs import Tolerance, disagreement


def floats(*values):
    return array("f", values).tobytes()


class Outputs(unittest.TestCase):
    def test_bytes_may_differ_by_the_tolerance_and_no_more(self):
        picture = bytes(range(8))
        self.assertIsNone(disagreement(picture, bytes(range(2, 10)), Tolerance("uint8", 2, 0)))
        self.assertIn("100%", disagreement(picture, bytes(range(3, 11)), Tolerance("uint8", 2, 0)))

    def test_a_share_of_outliers_is_allowed(self):
        tolerance = Tolerance("float32", 0, 0.25)
        self.assertIsNone(disagreement(floats(1, 2, 3, 4), floats(1, 2, 3, 9), tolerance))
        self.assertIn("50%", disagreement(floats(1, 2, 3, 4), floats(1, 2, 9, 9), tolerance))

    def test_floats_are_compared_relatively(self):
        self.assertIsNone(disagreement(floats(1000, 0), floats(1000.5, 0.0005), Tolerance("float32", 0.001, 0)))

    def test_nan_and_infinity_disagree_with_a_number(self):
        for value in (math.nan, math.inf):
            self.assertIsNotNone(disagreement(floats(1, value), floats(1, 2), Tolerance("float32", 0.1, 0)))

    def test_blank_outputs_do_not_count_as_agreeing(self):
        self.assertIn("one value", disagreement(bytes(16), bytes(16), Tolerance("uint8", 0, 0)))


class Ratios(unittest.TestCase):
    def test_the_ratio_is_to_the_fastest_peer_by_medians(self):
        self.assertEqual(table.Row("a/b", {"x": [1, 2, 90], "y": [30, 30, 30], "z": [1, 10, 10]}).ratio(), 5)

    def test_a_summary_has_the_geometric_mean_and_the_worst(self):
        rows = [table.Row("g/two", {"x": [1], "y": [2]}), table.Row("g/eight", {"x": [1], "y": [8]})]
        self.assertEqual(table.summaries(rows), ["g: geometric mean 4.00× over 2 workloads, worst 2.00× (two)"])


class Command(unittest.TestCase):
    def run_with(self, outputs, *arguments):
        self.turns = []

        def measure(driver, workload, seconds, output):
            self.turns.append(driver.name)
            if outputs[driver.name] is None:
                raise program.Failure("it crashed")
            if output:
                output.write_bytes(outputs[driver.name])
            return program.Measurement(1, "a device", Tolerance("float32", 0, 0))

        text = io.StringIO()
        with (mock.patch.multiple(program, measure=measure, list_workloads=lambda: ["g/one"]),
              contextlib.redirect_stdout(text), contextlib.redirect_stderr(text)):
            status = cli.main(["--no-build", *(f"--driver={name}={__file__}" for name in outputs), *arguments])
        return status, text.getvalue()

    def test_drivers_take_turns_at_going_first(self):
        status, _ = self.run_with({"a": floats(1, 2), "b": floats(1, 2)}, "--rounds=2")
        self.assertEqual((status, self.turns), (0, ["a", "b", "b", "a"]))

    def test_a_wrong_output_fails_and_gets_no_ratio(self):
        status, text = self.run_with({"a": floats(1, 2), "b": floats(1, 3)})
        self.assertEqual(status, 1)
        self.assertNotIn("×", text)

    def test_a_crash_is_reported_with_its_driver(self):
        status, text = self.run_with({"a": floats(1, 2), "b": None})
        self.assertEqual(status, 1)
        self.assertIn("on b, it crashed", text)

    def test_a_filter_that_matches_nothing_is_an_error(self):
        status, text = self.run_with({"a": floats(1, 2)}, "two")
        self.assertEqual(status, 2)
        self.assertIn("'two'", text)
