"""A copy of the scripts, on a machine whose package manager, build tools and linters are mocks."""

import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
REAL_PROGRAMS = "bash cat dirname env find flock grep mkdir nproc readlink sed touch true xargs".split()

# Each mock notes its call, and then runs this. $STATE is a folder that stands for the machine.
MOCKS = {
    "id": "echo 0",
    "sudo": 'exec "$@"',
    "dpkg-query": 'if grep -qxF "${*: -1}" "$STATE/missing"; then echo not-installed; else echo installed; fi',
    "apt-get": '''
        echo apt noise; cat
        case " $* " in
          *" update "*) touch "$STATE/lists" "$STATE/fresh-lists" ;;
          *" --simulate "*) [[ -f $STATE/lists ]] ;;
          *) [[ -f $STATE/fresh-lists ]] && : > "$STATE/missing" ;;
        esac''',
    "cmake": '''
        echo cmake noise; cat
        if [[ $1 == --fresh ]]; then
          touch "$5/build.ninja"
          echo "CMAKE_HOME_DIRECTORY:INTERNAL=$3" > "$5/CMakeCache.txt"
        fi''',
    **dict.fromkeys(["ctest", "clang-format-22", "flake8", "mypy", "shellcheck", "python3"], ""),
}


class CheckoutTest(unittest.TestCase):
    def setUp(self):
        self.state = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.root = self.state / "a checkout"
        self.build = self.root / "build"
        self.bin = self.state / "bin"
        for folder in ("tools", ".ci"):
            shutil.copytree(ROOT / folder, self.root / folder)
        self.bin.mkdir()
        for program in REAL_PROGRAMS:
            (self.bin / program).symlink_to(shutil.which(program))
        for program, body in MOCKS.items():
            self.mock(program, body)
        self.uninstall()

    def mock(self, program, body):
        """`program` is a name on PATH, or an absolute path."""
        path = self.bin / program
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f'#!{self.bin}/bash\n(IFS="|"; echo "{path.name}|$*" >> "$STATE/calls")\n{body}\n')
        path.chmod(0o755)

    def remove(self, *programs):
        for program in programs:
            (self.bin / program).unlink()

    def uninstall(self, *packages):
        (self.state / "missing").write_text("".join(package + "\n" for package in packages))

    def script(self, name, *arguments, stdin=""):
        """Runs a script from outside the checkout."""
        (self.state / "calls").write_text("")
        return subprocess.run([self.root / name, *arguments], cwd=self.state, input=stdin, capture_output=True,
                              text=True, env={"PATH": str(self.bin), "STATE": str(self.state)})

    def calls(self, program):
        """The arguments of each call that the last script made to a mock."""
        calls = [line.split("|") for line in (self.state / "calls").read_text().splitlines()]
        return [arguments for name, *arguments in calls if name == program]
