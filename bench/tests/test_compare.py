import contextlib
import io
import math
import unittest
from array import array
from unittest import mock

from measuring import compare, program
from measuring.outputs import Tolerance, disagreement
from measuring.rounds import Series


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


def row(**times):
    return {name: Series([program.Measurement(time) for time in each]) for name, each in times.items()}


class Ratios(unittest.TestCase):
    def test_the_ratio_is_to_the_fastest_peer_by_medians(self):
        self.assertEqual(compare.ratio(row(x=[1, 2, 90], y=[30, 30, 30], z=[1, 10, 10])), 5)

    def test_neither_the_native_code_nor_an_absent_peer_counts(self):
        self.assertEqual(compare.ratio(row(x=[2], y=[], z=[6], **{"Plain C++": [1]})), 3)

    def test_a_summary_has_the_geometric_mean_and_the_worst(self):
        self.assertEqual(compare.summaries({"latency/two": 2, "latency/eight": 8, "latency/draw_warm": 99}),
                         ["latency: geometric mean 4.00× over 2 workloads, worst 2.00× (latency/two)"])

    def test_embree_is_no_peer_and_has_a_summary_of_its_own(self):
        rows = {"rays/a": row(x=[2], Embree=[4]), "rays/b": row(x=[8], Embree=[1]), "rays/c": row(x=[], Embree=[1]),
                "rays/d_x10": row(x=[99], Embree=[1])}
        self.assertIsNone(compare.ratio(rows["rays/a"]))
        self.assertEqual(compare.against_embree(rows)[-1], "Time over Embree's: geometric mean 2.00, worst 8.00")

    def test_the_serial_share_inverts_amdahls_law(self):
        self.assertAlmostEqual(compare.serial_share(1 / (0.2 + 0.8 / 4), 4), 0.2)
        self.assertEqual(compare.serial_share(2.1, 2), 0)


class Command(unittest.TestCase):
    def run_with(self, outputs, *arguments):
        self.turns = []

        def measure(setup, workload, seconds, with_output):
            self.turns.append(setup.name)
            if isinstance(outputs[setup.name], Exception):
                raise outputs[setup.name]
            return program.Measurement(1, 50, "a device", Tolerance("float32", 0, 0), outputs[setup.name])

        text = io.StringIO()
        with (mock.patch.multiple(program, measure=measure, list_workloads=lambda: ["graphics/one"]),
              contextlib.redirect_stdout(text), contextlib.redirect_stderr(text)):
            status = compare.main(["--no-build", *(f"--driver={name}={__file__}" for name in outputs), *arguments])
        return status, text.getvalue()

    def test_drivers_take_turns_at_going_first(self):
        status, _ = self.run_with({"a": floats(1, 2), "b": floats(1, 2)}, "--rounds=2")
        self.assertEqual((status, self.turns), (0, ["a", "b", "b", "a"]))

    def test_a_wrong_output_fails_and_gets_no_ratio(self):
        status, text = self.run_with({"a": floats(1, 2), "b": floats(1, 3)})
        self.assertEqual(status, 1)
        self.assertNotIn("×", text)

    def test_a_crash_is_reported_with_its_driver(self):
        status, text = self.run_with({"a": floats(1, 2), "b": program.Failure("it crashed")})
        self.assertEqual(status, 1)
        self.assertIn("with b, it crashed", text)

    def test_a_peer_that_lacks_a_feature_is_named_and_is_no_failure(self):
        status, text = self.run_with({"a": floats(1, 2), "b": program.Unsupported("lacks bytes"), "c": floats(1, 2)})
        self.assertEqual(status, 0)
        self.assertIn("b lacks bytes", text)
        self.assertIn("1.00×", text)

    def test_a_filter_that_matches_nothing_is_an_error(self):
        status, text = self.run_with({"a": floats(1, 2)}, "two")
        self.assertEqual(status, 2)
        self.assertIn("'two'", text)
