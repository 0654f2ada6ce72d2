"""Each instruction set's routines use nothing that its CPUs lack."""

import os
import re
import subprocess
import unittest
from pathlib import Path

# In 64-bit code, an instruction of AVX-512 starts with the byte 62, and one of AVX with c4 or c5.
AVX512 = re.compile(r"^ *\w+:\t62 .*|%k[0-7]", re.MULTILINE)
AVX = re.compile(r"^ *\w+:\tc[45] .*", re.MULTILINE)


class Instructions(unittest.TestCase):
    def assembly(self, cpu):
        if cpu not in os.environ["BUILT_CPUS"].split():
            self.skipTest(f"this build lacks {cpu}")
        routines = Path(os.environ["BUILD_FOLDER"], f"runtime/tuff_runtime_{cpu}.o")
        return subprocess.check_output(["objdump", "--disassemble", "--insn-width=15", routines], text=True)

    def test_the_avx512_routines_show_what_is_looked_for(self):
        self.assertIsNotNone(AVX512.search(self.assembly("avx512")))

    def test_the_avx2_routines_have_no_avx512(self):
        assembly = self.assembly("avx2")
        self.assertIsNotNone(AVX.search(assembly))
        self.assertIsNone(AVX512.search(assembly))

    def test_the_baseline_routines_have_no_avx(self):
        assembly = self.assembly("baseline")
        self.assertIsNone(AVX.search(assembly) or AVX512.search(assembly))
