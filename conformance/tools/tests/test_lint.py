import json
import sys

from .checkout import CheckoutTest


class LintTest(CheckoutTest):
    def setUp(self):
        super().setUp()
        self.mock("python3", f'exec "{sys.executable}" "$@"')

    def write(self, name, text=""):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def test_a_failed_check_fails_the_script_after_the_others_have_run(self):
        self.mock("flake8", "exit 1")
        run = self.script("tools/lint", "python", "shell")
        self.assertEqual((run.returncode, run.stderr), (1, "lint: failed: python\n"))
        self.assertTrue(self.calls("shellcheck"))

    def test_scripts_are_found_by_their_first_line_but_not_in_a_build(self):
        self.write("bench/compare", "#!/usr/bin/env python3\n")
        self.write("build/generated.py")
        self.write("conformance/tests/test_it.py")
        self.script("tools/lint", "python", "shell")
        [flake8], [shellcheck] = map(self.calls, ("flake8", "shellcheck"))
        mypy = sum(self.calls("mypy"), [])
        self.assertLessEqual({"bench/compare", "conformance/tests/test_it.py"}, set(flake8))
        self.assertNotIn("build/generated.py", flake8)
        self.assertIn("bench/compare", mypy)
        self.assertNotIn("conformance/tests/test_it.py", mypy)
        self.assertLessEqual({".ci/run", "tools/run", "tools/common.sh"}, set(shellcheck))

    def test_a_layer_includes_only_the_layers_before_it(self):
        for name, header, is_allowed in (("runtime/a.h", '"base/b.h"', True),
                                         ("runtime/a.h", '"runtime/b.h"', True),
                                         ("runtime/a.h", '"icd/b.h"', False),
                                         ("runtime/a.h", '"../icd/b.h"', False),
                                         ("icd/a.cpp", '"tools/client/b.h"', False),
                                         ("conformance/a.cpp", '"icd/b.h"', True),
                                         ("shader_jit/a.cpp", "<llvm/IR/Module.h>", True),
                                         ("icd/a.cpp", "<llvm/IR/Module.h>", False),
                                         ("base/a.h", "<immintrin.h>", True),
                                         ("runtime/a.h", "<immintrin.h>", False)):
            with self.subTest(name=name, header=header):
                path = self.write(name, f"\n#include {header}\n")
                run = self.script("tools/lint", "includes")
                path.unlink()
                self.assertEqual((run.returncode == 0, f"{name}:2:" not in run.stdout), (is_allowed, is_allowed))

    def test_a_folder_of_icd_includes_only_the_folders_before_it(self):
        unlisted = "icd/new is not in ICD_FOLDERS of tools/checks/includes.py"
        for name, header, reason in (
                ("icd/queue/a.cpp", "icd/device/b.h", None),
                ("icd/queue/a.cpp", "icd/queue/b.h", None),
                ("icd/device/a.cpp", "icd/queue/b.h", "icd/device/ may not depend on icd/queue/"),
                ("icd/core/deeper/a.h", "icd/wsi/b.h", "icd/core/ may not depend on icd/wsi/"),
                ("icd/new/a.h", "icd/core/b.h", unlisted),
                ("icd/loader/a.h", "icd/new/b.h", unlisted)):
            with self.subTest(name=name, header=header):
                path = self.write(name, f'#include "{header}"\n')
                run = self.script("tools/lint", "includes")
                path.unlink()
                self.assertEqual(run.returncode, 1 if reason else 0)
                if reason:
                    self.assertIn(f"{name}:1: {header}: {reason}\n", run.stdout)

    def test_tidy_checks_each_source_once_and_reports_its_findings(self):
        sources = ["runtime/a.simd.cpp", "runtime/a.simd.cpp", "icd/b.cpp", "build/generated.cpp"]
        self.write("build/compile_commands.json", json.dumps([{"file": str(self.root / name)} for name in sources]))
        self.mock("clang-tidy-22", '[[ $4 != *b.cpp ]] || { echo a finding; exit 1; }')
        run = self.script("tools/lint", "tidy")
        self.assertCountEqual([call[-1] for call in self.calls("clang-tidy-22")],
                              [str(self.root / name) for name in sources[1:3]])
        self.assertEqual(run.returncode, 1)
        self.assertIn("a finding", run.stdout)
