"""The ways in which a run ends early."""


class RunnerError(Exception):
    """A fault in the user's input or set-up. Its text is the whole message that the user sees."""


class Stopped(Exception):
    """The run was told to stop while this thread waited for deqp-vk."""
