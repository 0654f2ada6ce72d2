from .checkout import CheckoutTest


class InstallPackagesTest(CheckoutTest):
    def install(self, *purposes):
        return self.script("tools/install-packages", *purposes)

    def apt_verbs(self):
        return ["update" if "update" in call else "install" for call in self.calls("apt-get")
                if "--simulate" not in call]

    def test_nothing_happens_when_nothing_is_missing(self):
        run = self.install("build", "test")
        self.assertEqual((run.returncode, run.stdout, run.stderr, self.calls("apt-get")), (0, "", "", []))

    def test_only_the_missing_packages_of_the_purpose_are_installed(self):
        self.uninstall("cmake", "catch2", "mypy")
        self.assertEqual(self.install("build").returncode, 0)
        self.assertEqual(self.calls("apt-get")[-1][-3:], ["--no-install-recommends", "cmake", "catch2"])

    def test_an_npm_that_came_from_elsewhere_is_accepted(self):
        self.uninstall("npm")
        self.assertEqual((self.install("webgpu").returncode, self.calls("apt-get")[-1][-1]), (0, "npm"))
        self.uninstall("npm")
        self.mock("npm", "")
        self.assertEqual((self.install("webgpu").returncode, self.calls("apt-get")), (0, []))

    def test_lists_are_fetched_only_when_absent_or_stale(self):
        for files, verbs in (([], ["update", "install"]),
                             (["lists"], ["install", "update", "install"]),
                             (["lists", "fresh-lists"], ["install"])):
            with self.subTest(files):
                for name in ("lists", "fresh-lists"):
                    (self.state / name).unlink(missing_ok=True)
                for name in files:
                    (self.state / name).touch()
                self.uninstall("cmake")
                self.assertEqual((self.install("build").returncode, self.apt_verbs()), (0, verbs))

    def test_sudo_is_used_unless_root(self):
        for user, uses_sudo in ((0, False), (1000, True)):
            self.mock("id", f"echo {user}")
            self.uninstall("cmake")
            self.assertEqual(self.install("build").returncode, 0)
            self.assertEqual(any("install" in call for call in self.calls("sudo")), uses_sudo)

    def test_a_user_without_sudo_gets_the_command_for_root(self):
        self.mock("id", "echo 1000")
        self.remove("sudo")
        self.uninstall("cmake", "catch2")
        run = self.install("build")
        self.assertEqual(run.returncode, 1)
        self.assertIn("apt-get install cmake catch2", run.stderr)

    def test_a_failed_installation_names_the_packages(self):
        self.mock("apt-get", "exit 100")
        self.uninstall("clang-22")
        run = self.install("build")
        self.assertEqual(run.returncode, 1)
        self.assertRegex(run.stderr, "could not install.*\n +clang-22 +Clang 19 or later")

    def test_an_unknown_purpose_is_an_error(self):
        run = self.install("biuld")
        self.assertEqual(run.returncode, 1)
        self.assertIn("no purpose 'biuld'", run.stderr)
