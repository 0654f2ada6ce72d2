"""Results as JUnit XML, with a suite for each top-level group."""

from collections import Counter, defaultdict
from pathlib import Path
from xml.etree import ElementTree

from .baseline import Comparison
from .names import group_of
from .printable import printable
from .result import Result, Status
from .text_files import write_whole


def write_junit(path: Path, results: list[Result], comparison: Comparison) -> None:
    """The file fails exactly when the run does: a failure that the baseline expects is shown as skipped."""
    worse = {result.case for result in comparison.worse}
    groups: dict[str, list[ElementTree.Element]] = defaultdict(list)
    for result in results:
        groups[group_of(result.case)].append(_test_case(result, result.case in worse))

    root = ElementTree.Element("testsuites", _totals([case for cases in groups.values() for case in cases]))
    for group, cases in groups.items():
        ElementTree.SubElement(root, "testsuite", _totals(cases), name=printable(group)).extend(cases)
    ElementTree.indent(root)
    write_whole(path, ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")


def _test_case(result: Result, is_worse: bool) -> ElementTree.Element:
    group, _, name = printable(result.case).rpartition(".")
    case = ElementTree.Element("testcase", classname=group, name=name, time=f"{result.seconds:.3f}")
    message = printable(result.message)
    if is_worse:
        tag = "failure" if result.status in (Status.FAIL, Status.SKIP) else "error"
        ElementTree.SubElement(case, tag, type=result.status.value, message=message)
    elif result.status.is_failure:
        ElementTree.SubElement(case, "skipped", message=f"{result.status.value}, which the baseline allows: {message}")
    elif result.status is Status.SKIP:
        ElementTree.SubElement(case, "skipped", message=message)
    if result.output:
        ElementTree.SubElement(case, "system-err").text = printable(result.output)
    return case


def _totals(cases: list[ElementTree.Element]) -> dict[str, str]:
    tags = Counter(child.tag for case in cases for child in case)
    seconds = sum(float(case.attrib["time"]) for case in cases)
    return {"tests": str(len(cases)), "failures": str(tags["failure"]), "errors": str(tags["error"]),
            "skipped": str(tags["skipped"]), "time": f"{seconds:.3f}"}
