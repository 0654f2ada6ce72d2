"""An exception can pass through every function of the driver, LLVM's included."""

import os
import re
import subprocess
import unittest
from pathlib import Path


class Unwinding(unittest.TestCase):
    def test_no_two_unwind_entries_start_at_one_address(self):
        driver = Path(os.environ["BUILD_FOLDER"], "libvulkan_tuff.so")
        frames = subprocess.check_output(["readelf", "--debug-dump=frames", driver], text=True)
        starts = re.findall(r" FDE .* pc=(\w+)\.\.", frames)
        self.assertGreater(len(starts), 1000)
        self.assertEqual(len(set(starts)), len(starts))
