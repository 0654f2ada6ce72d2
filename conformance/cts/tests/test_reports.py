from xml.etree import ElementTree

from .fake_cts import FakeCtsTest, passing

FAIL = {"status": "Fail"}
SKIP = {"status": "NotSupported"}
CRASH = {"during": "crash"}


class ReportTest(FakeCtsTest):
    def test_the_table_splits_at_the_first_level_that_differs(self):
        self.set_cases(passing("g.one", 2) | {"g.one.f": FAIL, "g.two.s": SKIP, "h.c": CRASH})
        self.assertEqual(self.runner("g", status=1).splitlines()[:4], ["Group  Cases  Pass  Skip  Fail  Pass of run",
                                                                       "g.one      3     2     0     1        66.6%",
                                                                       "g.two      1     0     1     0            -",
                                                                       "Total      4     2     1     1        66.6%"])
        self.assertRegex(self.runner("*", status=1), r"Crash.*\ng +4 .*\nh +1 ")

    def test_failures_that_differ_only_in_numbers_are_one_cause(self):
        messages = ["got 1.5e-3 at 0x1f, in a.cpp:10", "got -2 at 0xA0, in a.cpp:10", "got 1 at 2, in a.cpp:20"]
        self.set_cases({f"g.c{index}": {**FAIL, "message": message} for index, message in enumerate(messages)})
        report = self.runner("g", status=1)
        self.assertIn("2  Fail: got N at N, in a.cpp:10\n", report)
        self.assertIn("1  Fail: got N at N, in a.cpp:20\n", report)

    def test_the_drivers_words_tell_causes_apart(self):
        self.set_cases({f"g.{name}": {**FAIL, "stderr": f"cannot compile {name}\n"} for name in ("OpSin", "OpCos")})
        self.assertRegex(self.runner("g", status=1), r"1  Fail: Fail\n +\| cannot compile OpSin\n +dEQP-VK.g.OpSin")

    def test_skips_are_grouped_by_reason_on_request(self):
        self.set_cases({f"g.c{line}": {**SKIP, "message": f"no int64 at a.cpp:{line}"} for line in (1, 2)})
        self.assertNotIn("int64", self.runner("g"))
        self.assertIn("2  no int64\n", self.runner("g", "--skips"))

    def test_odd_characters_stay_text_in_xml_and_on_the_terminal(self):
        odd = "<a b=\"&\">]]>\x1b[2J\x00\udcff"
        self.set_cases({"g.<&>": {**FAIL, "message": odd, "stderr": odd + "\n"}})
        self.assertNotIn("\x1b", self.runner("g", status=1))
        case = ElementTree.parse(self.output / "junit.xml").find("testsuite/testcase")
        shown = '<a b="&">]]>\\x1b[2J\\x00\ufffd'
        self.assertEqual([case.get("name"), case.find("failure").get("message"), case.findtext("system-err")],
                         ["<&>", shown, shown])

    def test_junit_counts_only_the_failures_that_the_baseline_does_not_allow(self):
        self.set_cases({"g.pass": {}, "g.skip": SKIP, "g.fail": FAIL, "g.known": FAIL, "h.crash": CRASH})
        self.runner("*", "--baseline", self.write("base.csv", "g.known,Fail"), "--junit", "new/out.xml", status=1)
        root = ElementTree.parse(self.folder / "new/out.xml").getroot()
        self.assertEqual([root.get(name) for name in ("tests", "failures", "errors", "skipped")], ["5", "1", "1", "2"])
        self.assertEqual([suite.get("name") for suite in root], ["g", "h"])


class BaselineTest(FakeCtsTest):
    def test_only_a_change_for_the_worse_fails(self):
        behaviours = {"Pass": {}, "Skip": SKIP, "Fail": FAIL, "Crash": CRASH}
        before = ["unlisted", *behaviours]
        self.set_cases({f"g.{old}_{new}": behaviour for old in before for new, behaviour in behaviours.items()})
        lines = "".join(f"dEQP-VK.g.{old}_{new},{old}\n" for old in behaviours for new in behaviours)
        report = self.runner("g", "--baseline", self.write("base.csv", lines), status=1)
        self.assertCountEqual(self.statuses("failures.csv"),
                              ["g.unlisted_Fail", "g.unlisted_Crash", "g.Pass_Skip", "g.Pass_Fail", "g.Pass_Crash",
                               "g.Skip_Fail", "g.Skip_Crash", "g.Fail_Crash"])
        self.assertIn("8 worse, 6 better, 2 failing as expected", report)
        self.assertIn("better  dEQP-VK.g.Fail_Pass: Fail -> Pass", self.runner("g.Fail_Pass", "--baseline", "base.csv"))

    def test_a_baseline_reads_the_same_however_it_was_saved(self):
        self.set_cases({"g.a": FAIL})
        for data in ("# why\r\n\r\n dEQP-VK.g.a , Fail \r\n".encode("utf-16"), b"\xef\xbb\xbfdEQP-VK.g.a,Fail",
                     b'case;Status\n"dEQP-VK.g.a";"FAIL"\n;\n', b"dEQP-VK.g.a,ExpectedFail,0.25\n"):
            with self.subTest(data):
                self.assertIn("1 failing as expected", self.runner("g", "--baseline", self.write("base.csv", data)))

    def test_a_bad_line_is_named_before_anything_runs(self):
        for text in ("g.a,Fail\ng.b,Flail", "g.a,Fail\ng.b", "g.a,Fail\ng.a,Crash"):
            self.assertIn("base.csv:2:", self.error("g", "--baseline", self.write("base.csv", text)))

    def test_a_written_baseline_accepts_the_same_run(self):
        self.set_cases({"g.a": {}, "g.b": FAIL, "g.c": CRASH})
        self.runner("g", "--write-baseline", "base.csv", status=1)
        self.assertEqual((self.folder / "base.csv").read_text(), "dEQP-VK.g.b,Fail\ndEQP-VK.g.c,Crash\n")
        self.runner("g", "--baseline", "base.csv")

    def test_an_update_keeps_comments_and_the_cases_that_did_not_run(self):
        self.set_cases({"g.fixed": {}, "g.changed": CRASH, "g.new": FAIL})
        self.write("base.csv", "# why\ndEQP-VK.h.other,Fail\ndEQP-VK.g.fixed,Fail\ndEQP-VK.g.changed,Fail # note\n")
        self.runner("g", "--write-baseline", "base.csv", status=1)
        self.assertEqual((self.folder / "base.csv").read_text(),
                         "# why\ndEQP-VK.h.other,Fail\ndEQP-VK.g.changed,Crash # note\ndEQP-VK.g.new,Fail\n")
