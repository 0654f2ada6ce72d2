from .checkout import CheckoutTest


class RunTest(CheckoutTest):
    def built_targets(self):
        return [call[-1] for call in self.calls("cmake") if call[0] == "--build"]

    def test_a_command_gets_tuff_alone_and_keeps_its_folder_and_arguments(self):
        self.mock("client", 'echo "$VK_DRIVER_FILES|$VK_ICD_FILENAMES|$PWD"')
        run = self.script("tools/run", "client", "two words", "--help")
        manifest = self.build / "tuff_icd.json"
        self.assertEqual(run.stdout, f"{manifest}|{manifest}|{self.state}\n")
        self.assertEqual(self.calls("client"), [["two words", "--help"]])
        self.assertEqual(self.built_targets(), ["vulkan_tuff"])

    def test_stdin_and_stdout_belong_to_the_command(self):
        self.uninstall("cmake")
        self.assertEqual(self.script("tools/run", "cat", stdin="input\n").stdout, "input\n")

    def test_the_exit_status_is_the_commands(self):
        self.assertEqual(self.script("tools/run", "bash", "-c", "exit 42").returncode, 42)
        self.assertEqual(self.script("tools/run", "no-such-command").returncode, 127)

    def test_vulkaninfo_is_installed(self):
        self.uninstall("vulkan-tools")
        self.script("tools/run", "true")
        self.assertIn("vulkan-tools", self.calls("apt-get")[-1])

    def test_no_command_renders_the_sample(self):
        self.mock(self.build / "tools/tuff_sample", "")
        self.assertEqual(self.script("tools/run").returncode, 0)
        self.assertEqual(self.built_targets(), ["vulkan_tuff", "tuff_sample"])
        self.assertEqual(self.calls("tuff_sample"), [[str(self.build / "sample.png")]])

    def test_the_rays_option_traces_the_sample(self):
        self.mock(self.build / "tools/tuff_sample", "")
        self.assertEqual(self.script("tools/run", "--rays").returncode, 0)
        self.assertEqual(self.calls("tuff_sample"), [["--rays", str(self.build / "rays.png")]])

    def test_a_failed_build_runs_nothing(self):
        self.mock("cmake", "[[ $1 != --build ]]")
        self.mock("client", "")
        self.assertEqual((self.script("tools/run", "client").returncode, self.calls("client")), (1, []))

    def test_the_build_is_configured_once_and_again_after_a_move(self):
        def configures():
            self.script("tools/run", "true")
            return any("Ninja" in call for call in self.calls("cmake"))

        self.assertEqual([configures(), configures()], [True, False])
        self.root = self.root.rename(self.state / "moved")
        self.assertTrue(configures())

    def test_without_apt_the_needs_are_listed_until_the_build_is_configured(self):
        self.remove("apt-get", "dpkg-query")
        first, second = self.script("tools/run", "true"), self.script("tools/run", "true")
        self.assertEqual((first.returncode, second.returncode), (0, 0))
        self.assertIn("llvm-22-dev", first.stderr)
        self.assertNotIn("llvm-22-dev", second.stderr)

    def test_without_apt_or_cmake_both_commands_fail_with_the_list(self):
        self.remove("apt-get", "dpkg-query", "cmake")
        for name in ("tools/run", "tools/test"):
            run = self.script(name)
            self.assertEqual(run.returncode, 1)
            self.assertIn("CMake 3.25 or later", run.stderr)

    def test_help_builds_nothing(self):
        for name in ("tools/run", "tools/test", "tools/lint", "tools/install-packages"):
            self.assertRegex(self.script(name, "--help").stdout, f"^usage: {name}")
            self.assertEqual(self.calls("cmake"), [])


class TestTest(CheckoutTest):
    def test_definitions_go_to_cmake_and_the_rest_to_ctest(self):
        self.script("tools/test")
        self.script("tools/test", "-DTUFF_WERROR=ON", "-R", "a b")
        self.assertEqual(self.calls("cmake")[0][-1], "-DTUFF_WERROR=ON")
        self.assertEqual(self.calls("ctest")[0][-2:], ["-R", "a b"])

    def test_a_failed_test_fails_the_script_and_ci(self):
        self.mock("ctest", "exit 8")
        self.assertEqual([self.script(name).returncode for name in ("tools/test", ".ci/run")], [8, 8])

    def test_ci_treats_warnings_as_errors_and_lints(self):
        self.assertEqual(self.script(".ci/run").returncode, 0)
        self.assertIn("-DTUFF_WERROR=ON", self.calls("cmake")[0])
        self.assertTrue(self.calls("shellcheck"))
