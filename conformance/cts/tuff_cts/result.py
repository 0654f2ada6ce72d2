"""What became of one case."""

from dataclasses import dataclass
from enum import Enum


class Status(Enum):
    """The values are the names that Mesa's deqp-runner uses. They are stored in files, so they never change."""

    PASS = "Pass"
    WARN = "Warn"
    SKIP = "Skip"
    FAIL = "Fail"
    CRASH = "Crash"
    TIMEOUT = "Timeout"
    MISSING = "Missing"

    @property
    def is_failure(self) -> bool:
        return self not in (Status.PASS, Status.WARN, Status.SKIP)


@dataclass(frozen=True, slots=True)
class Result:
    case: str
    status: Status
    message: str = ""
    seconds: float = 0.0
    output: str = ""
    """What the process printed during the case. Kept for failures only."""


DEQP_STATUSES = {
    "Pass": Status.PASS,
    "QualityWarning": Status.WARN,
    "CompatibilityWarning": Status.WARN,
    "CapabilityWarning": Status.WARN,
    "Waiver": Status.WARN,
    "NotSupported": Status.SKIP,
    "Fail": Status.FAIL,
    "Pending": Status.FAIL,
    "ResourceError": Status.FAIL,
    "InternalError": Status.FAIL,
    "DeviceLost": Status.FAIL,
    "EnforceDefaultContext": Status.FAIL,
    "EnforceDefaultInstance": Status.FAIL,
    "Crash": Status.CRASH,
    "Timeout": Status.TIMEOUT,
}
