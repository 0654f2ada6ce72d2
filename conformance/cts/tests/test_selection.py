import os
from collections import Counter

from .fake_cts import FakeCtsTest, passing

SMOKE = ["api.smoke.sampler", "api.smoke.triangle"]


class PatternTest(FakeCtsTest):
    def setUp(self):
        super().setUp()
        self.set_cases(dict.fromkeys([*SMOKE, "api.smoke2.other", "draw.triangle", "graphicsfuzz.loop"], {}))

    def test_a_pattern_selects_cases_and_whole_groups(self):
        for pattern, cases in (("dEQP-VK.api.smoke.*", SMOKE),
                               ("api.smoke", SMOKE),
                               ("*.smoke", SMOKE),
                               ("api.smoke.sampler", SMOKE[:1]),
                               ("*triangle", ["api.smoke.triangle", "draw.triangle"]),
                               ("d*,api.smoke2", ["api.smoke2.other", "draw.triangle"])):
            with self.subTest(pattern):
                self.assertEqual(self.chosen(pattern), cases)

    def test_a_case_named_twice_runs_once(self):
        self.assertEqual(self.chosen("api.smoke", "api.smoke.sampler"), SMOKE)

    def test_excluded_cases_are_left_out(self):
        self.assertEqual(self.chosen("api", "--exclude", "api.smoke2"), SMOKE)
        self.assertIn("every case is excluded", self.error("api", "--exclude", "*"))

    def test_a_pattern_that_matches_nothing_is_an_error_even_beside_one_that_does(self):
        for pattern in ("api.smok", "api.*.none", "nothing", "../api", ""):
            self.assertIn(f"no case matches dEQP-VK.{pattern}\n", self.error("api.smoke", pattern))

    def test_graphicsfuzz_and_other_packages_are_left_out(self):
        self.assertNotIn("graphicsfuzz.loop", self.chosen("*"))
        for pattern in ("graphicsfuzz", "dEQP-VK-experimental.*"):
            self.assertIn("leaves out graphicsfuzz", self.error(pattern))

    def test_a_list_reads_the_same_however_it_was_saved(self):
        text = "# caf\xe9\r\n\r\n  dEQP-VK.api.smoke.sampler \t\r\n\"api.smoke.triangle\",\xa0\r\n"
        forms = [text.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")]
        for data in [*forms, text.replace("\xa0", "").replace("\n", "").encode("cp1252")]:
            with self.subTest(data):
                self.assertEqual(self.chosen("--list", self.write("list.txt", data)), SMOKE)

    def test_a_list_may_be_deqps_listing_or_a_runs_results(self):
        listing = "GROUP: dEQP-VK.api\nTEST: dEQP-VK.api.smoke.sampler\ndEQP-VK.api.smoke.triangle,Fail\n"
        self.assertEqual(self.chosen("--list", self.write("list.txt", listing)), SMOKE)

    def test_a_bad_list_is_an_error(self):
        self.assertIn("names no case", self.error("--list", self.write("list.txt", "# nothing\n")))
        self.assertIn("list.txt:2:", self.error("--list", self.write("list.txt", "api\ndEQP-VK.api dEQP-VK.draw\n")))
        self.assertIn("cannot read absent.txt", self.error("--list", "absent.txt"))


class SampleTest(FakeCtsTest):
    def setUp(self):
        super().setUp()
        self.set_cases(passing("large", 200) | passing("medium", 20) | passing("small", 3))

    def test_a_seed_gives_the_same_sample_in_every_release(self):
        self.assertEqual(self.chosen("*", "--sample", "3", "--seed", "7"),
                         ["large.case_81", "medium.case_14", "medium.case_8"])

    def test_another_seed_gives_another_sample(self):
        self.assertNotEqual(self.chosen("*", "--sample", "9"), self.chosen("*", "--sample", "9", "--seed", "1"))

    def test_a_larger_sample_contains_a_smaller_one(self):
        self.assertLess(set(self.chosen("*", "--sample", "9")), set(self.chosen("*", "--sample", "30")))

    def test_a_sample_per_group_takes_all_of_a_smaller_group(self):
        groups = Counter(case.partition(".")[0] for case in self.chosen("*", "--per-group", "5"))
        self.assertEqual(groups, {"large": 5, "medium": 5, "small": 3})

    def test_shards_split_a_sample_evenly(self):
        shards = [self.chosen("*", "--sample", "10", "--shard", f"{index}/3") for index in (1, 2, 3)]
        self.assertEqual([len(shard) for shard in shards], [4, 3, 3])
        self.assertCountEqual(sum(shards, []), self.chosen("*", "--sample", "10"))

    def test_an_empty_shard_passes(self):
        self.assertRegex(self.runner("small", "--shard", "4/4"), r"Total +0 ")

    def test_senseless_numbers_are_refused(self):
        for option in ("--shard=0/3", "--shard=4/3", "--shard=3", "--sample=0", "--jobs=-1", "--timeout=nan"):
            self.assertIn(f"not '{option.partition('=')[2]}'", self.error("*", option))


class CacheTest(FakeCtsTest):
    def setUp(self):
        super().setUp()
        self.set_cases(passing("one", 1) | passing("two", 1))

    def listings(self):
        return len(self.deqp_calls("--deqp-runmode"))

    def test_cases_are_listed_once_for_each_build_of_deqp(self):
        for pattern in ("*", "one", "two", "*"):
            self.chosen(pattern)
        self.assertEqual(self.listings(), 1)
        os.utime(self.deqp, (1, 1))
        self.chosen("one")
        self.assertEqual(self.listings(), 2)

    def test_a_damaged_cache_is_a_miss(self):
        self.chosen("*")
        for path in self.folder.glob("cache/tuff-cts/*/one.*"):
            path.write_bytes(path.read_bytes()[:-5])
        self.assertEqual((self.chosen("one"), self.listings()), (["one.case_0"], 2))

    def test_the_runner_works_without_a_cache(self):
        self.write("cache", "a file, where the folder should be")
        self.assertEqual((self.chosen("*"), self.listings()), (["one.case_0", "two.case_0"], 1))

    def test_a_failed_listing_is_an_error(self):
        (self.cts / "cases.json").unlink()
        self.assertIn("could not list", self.error("one"))
