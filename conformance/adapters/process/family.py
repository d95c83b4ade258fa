"""A process on pipes that ends together with all that it starts: a session on POSIX, a Job Object on Windows."""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from subprocess import PIPE

if sys.platform == "win32":
    from conformance.adapters.process.batch_file import as_command_line
    from conformance.adapters.process.job_object import CREATE_SUSPENDED, JobObject

    class ProcessFamily:
        def __init__(self, command: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
            line, variables = as_command_line(command)
            environment = {**(os.environ if environment is None else environment), **variables}
            # In a group of its own, so that Ctrl-C reaches only us. Suspended until it is in the job.
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | CREATE_SUSPENDED
            self._job = JobObject()
            self.head = subprocess.Popen(line, 0, None, PIPE, PIPE, PIPE, env=environment, creationflags=flags)
            try:
                self._job.adopt_and_resume(self.head.pid)
            except BaseException:
                self.end()
                raise

        def end(self) -> None:
            self._job.terminate()
            with suppress(OSError):
                self.head.kill()
            self.head.wait()

else:

    class ProcessFamily:
        def __init__(self, command: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
            # In a session of its own, so that Ctrl-C reaches only us.
            self.head = subprocess.Popen(command, 0, None, PIPE, PIPE, PIPE, env=environment, start_new_session=True)

        def end(self) -> None:
            with suppress(OSError):
                os.killpg(self.head.pid, signal.SIGKILL)
            self.head.kill()
            self.head.wait()
