import os
import pty
import signal
import time

from .fake_cts import FakeCtsTest, passing

RUN = "--deqp-caselist-file"


class RunningTest(FakeCtsTest):
    def run_between_passes(self, behaviour, *arguments):
        """The record of a failing case, once its neighbours have been seen to pass."""
        self.set_cases({"g.a": {}, "g.b": behaviour, "g.c": {}})
        self.runner("g", *arguments, status=1)
        self.assertEqual([self.statuses()[case] for case in ("g.a", "g.c")], ["Pass", "Pass"])
        return self.records()["g.b"]

    def test_deqps_statuses_become_deqp_runners(self):
        expected = {"Pass": "Pass", "NotSupported": "Skip", "QualityWarning": "Warn", "Fail": "Fail",
                    "InternalError": "Fail", "DeviceLost": "Fail", "ResourceError": "Fail", "Waiver": "Warn"}
        self.set_cases({f"g.{status}": {"status": status} for status in expected})
        self.runner("g", status=1)
        self.assertEqual(self.statuses(), {f"g.{name}": status for name, status in expected.items()})

    def test_a_crash_costs_one_case_and_keeps_the_drivers_last_words(self):
        record = self.run_between_passes({"during": "crash", "stderr": "first\nunfinished"})
        self.assertEqual((record["status"], record["output"]), ("Crash", "first\nunfinished"))
        self.assertIn("Segmentation fault", record["message"])

    def test_a_driver_that_exits_has_crashed(self):
        self.assertEqual(self.run_between_passes({"during": "exit"})["status"], "Crash")

    def test_a_crash_after_a_pass_counts_against_that_case(self):
        self.assertIn("after the case had ended", self.run_between_passes({"after": "crash"})["message"])

    def test_a_hang_costs_one_case_even_if_it_keeps_printing(self):
        for action in ("hang", "babble"):
            self.assertEqual(self.run_between_passes({"during": action}, "--timeout", "1.5")["status"], "Timeout")

    def test_a_case_that_deqp_passes_over_is_missing(self):
        self.assertEqual(self.run_between_passes({"absent": True})["status"], "Missing")

    def test_an_unknown_status_is_a_failure(self):
        self.assertEqual(self.run_between_passes({"status": "Novel"})["status"], "Fail")

    def test_a_message_may_span_lines_and_follow_the_drivers_unfinished_line(self):
        record = self.run_between_passes({"status": "Fail", "message": "one\ntwo (2)", "stderr": "driver:"})
        self.assertEqual((record["message"], record["output"]), ("one\ntwo (2)", "driver:"))

    def test_parallel_jobs_run_every_case_once(self):
        self.set_cases(passing("one", 100) | passing("two", 3))
        self.runner("*", "-j3")
        self.assertEqual(list(self.statuses().values()), ["Pass"] * 103)
        self.assertEqual(len((self.output / "results.jsonl").read_text().splitlines()), 1 + 103)

    def test_one_job_starts_one_process_for_each_group(self):
        self.set_cases(passing("one", 100) | passing("two", 3))
        self.runner("*")
        self.assertEqual(len(self.deqp_calls(RUN)), 2)

    def test_the_driver_the_loader_and_extra_arguments_reach_deqp(self):
        self.set_cases(passing("g", 1))
        self.runner("g", "--loader", self.write("libvulkan.so.1", ""), "--deqp-arg=--deqp-validation=enable")
        [call] = self.deqp_calls(RUN)
        self.assertEqual([call["driver"], call["--deqp-vk-library-path"], call["--deqp-validation"]],
                         [str(self.folder / "driver.json"), str(self.folder / "libvulkan.so.1"), "enable"])

    def test_logs_are_written_only_on_request(self):
        self.set_cases(passing("g", 1))
        self.runner("g")
        self.runner("g", "--logs")
        self.assertEqual([call["--deqp-log-filename"] for call in self.deqp_calls(RUN)],
                         [os.devnull, *map(str, self.output.glob("logs/*.qpa"))])

    def test_a_bad_setup_is_an_error_that_names_its_cause(self):
        self.set_cases(passing("g", 1))
        self.assertIn("VK_ERROR_INCOMPATIBLE_DRIVER", self.error("g", "--driver", self.add_driver("broken.json")))
        self.assertIn("not a driver's JSON manifest", self.error("g", "--driver", self.write("lib.so", b"\x7fELF\xff")))
        self.assertIn("--driver: absent is not a file", self.error("g", "--driver", "absent"))
        self.assertIn("--deqp-vk: cts is not a file", self.error("g", "--deqp-vk", "cts"))
        self.assertIn("cannot start", self.error("g", "--deqp-vk", "driver.json"))

    def test_progress_is_drawn_only_on_a_terminal(self):
        self.set_cases(passing("g", 2))
        self.chosen("g")
        self.runner("g")
        self.assertEqual(self.stderr, "")
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        self.start("g", stderr=terminal).communicate()
        self.assertIn(b"2/2, 0 failed", os.read(screen, 4096))


class ResumeTest(FakeCtsTest):
    def setUp(self):
        super().setUp()
        self.set_cases({"g.a": {}, "g.b": {}, "g.c": {}})

    def start_and_hang(self):
        """The runner, and the id of the process that hangs in g.b."""
        self.set_cases({"g.a": {}, "g.b": {"during": "hang"}, "g.c": {}})
        runner = self.enterContext(self.start("g"))
        self.addCleanup(runner.terminate)
        marker, journal = self.cts / "hanging", self.output / "results.jsonl"
        while not (marker.exists() and marker.read_text() and "g.a" in journal.read_text()):
            self.assertIsNone(runner.poll())
            time.sleep(0.02)
        hanging = int(marker.read_text())
        marker.unlink()
        return runner, hanging

    def test_an_interrupted_run_keeps_its_results_and_resumes(self):
        for interruption in (signal.SIGINT, signal.SIGTERM):
            runner, hanging = self.start_and_hang()
            runner.send_signal(interruption)
            self.assertIn("Interrupted after 1 of 3", runner.communicate()[1])
            self.assertEqual((runner.returncode, self.statuses()), (130, {"g.a": "Pass"}))
            self.assertRaises(ProcessLookupError, os.kill, hanging, 0)

            self.set_cases({"g.a": {"status": "Fail"}, "g.b": {}, "g.c": {}})
            self.runner("g", "--resume")
            self.assertEqual(self.statuses(), {"g.a": "Pass", "g.b": "Pass", "g.c": "Pass"})

    def test_two_runs_do_not_share_a_folder(self):
        self.start_and_hang()
        self.assertIn("another run is writing", self.error("g"))

    def test_a_line_cut_short_runs_again(self):
        self.runner("g")
        journal = self.output / "results.jsonl"
        journal.write_bytes(journal.read_bytes()[:-9])
        self.runner("g", "--resume")
        self.assertEqual(list(self.records()), ["g.a", "g.b", "g.c"])

    def test_a_new_run_sets_the_old_results_aside(self):
        self.runner("g")
        earlier = (self.output / "results.jsonl").read_text()
        self.runner("g.a")
        self.assertEqual(list(self.records()), ["g.a"])
        self.assertEqual((self.output / "results.previous.jsonl").read_text(), earlier)

    def test_results_of_another_driver_are_not_resumed(self):
        self.runner("g")
        self.assertIn("has results for driver", self.error("g", "--resume", "--driver", self.add_driver("peer.json")))

    def write_journal(self, version):
        self.output.mkdir()
        self.write("cts-results/results.jsonl",
                   f'{{"format": {version}, "deqp_vk": "{self.deqp}", "driver": "{self.folder}/driver.json", '
                   '"loader": ""}\n{"case": "dEQP-VK.g.a", "status": "Fail", "message": "stored", "novel": 1}\n')

    def test_the_first_format_stays_readable(self):
        self.write_journal(1)
        self.assertIn("Fail: stored", self.runner("g", "--resume", status=1))

    def test_a_later_format_is_refused_by_name(self):
        self.write_journal(999)
        self.assertIn("a later release", self.error("g", "--resume"))
