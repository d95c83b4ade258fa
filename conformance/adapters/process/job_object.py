"""A Windows Job Object. Its processes end when it is closed, and so also when oilcert itself is killed."""

import ctypes
import sys
import weakref

CREATE_SUSPENDED = 0x4

if sys.platform == "win32":
    from ctypes import wintypes

    _EXTENDED_LIMIT_INFORMATION = 9
    _DIE_ON_UNHANDLED_EXCEPTION, _KILL_ON_JOB_CLOSE = 0x400, 0x2000
    _PROCESS_TERMINATE, _PROCESS_SET_QUOTA, _PROCESS_SUSPEND_RESUME = 0x1, 0x100, 0x800

    _kernel, _ntdll = ctypes.WinDLL("kernel32", use_last_error=True), ctypes.WinDLL("ntdll")
    _kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = wintypes.HANDLE

    class _BasicLimits(ctypes.Structure):
        _fields_ = (
            ("user_time_limits", wintypes.LARGE_INTEGER * 2),
            ("flags", wintypes.DWORD),
            ("working_set_sizes", ctypes.c_size_t * 2),
            ("active_process_limit", wintypes.DWORD),
            ("affinity", ctypes.c_size_t),
            ("priority_and_scheduling_classes", wintypes.DWORD * 2),
        )

    class _ExtendedLimits(ctypes.Structure):
        _fields_ = (("basic", _BasicLimits), ("io_counters", ctypes.c_uint64 * 6), ("memory", ctypes.c_size_t * 4))

    def _succeeded(result: int | None) -> int:
        if not result:
            raise ctypes.WinError(ctypes.get_last_error())
        return result

    class JobObject:
        def __init__(self) -> None:
            self._handle = wintypes.HANDLE(_succeeded(_kernel.CreateJobObjectW(None, None)))
            weakref.finalize(self, _kernel.CloseHandle, self._handle)
            # A crash must end the process, and not wait in a dialogue box as if it hung.
            limits = _ExtendedLimits(_BasicLimits(flags=_KILL_ON_JOB_CLOSE | _DIE_ON_UNHANDLED_EXCEPTION))
            _succeeded(
                _kernel.SetInformationJobObject(
                    self._handle, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
                )
            )

        def adopt_and_resume(self, pid: int) -> None:
            rights = _PROCESS_TERMINATE | _PROCESS_SET_QUOTA | _PROCESS_SUSPEND_RESUME
            process = wintypes.HANDLE(_succeeded(_kernel.OpenProcess(rights, False, pid)))
            try:
                _succeeded(_kernel.AssignProcessToJobObject(self._handle, process))
                # `subprocess` has closed the handle that ResumeThread would need.
                if status := _ntdll.NtResumeProcess(process):
                    raise ctypes.WinError(_ntdll.RtlNtStatusToDosError(status))
            finally:
                _kernel.CloseHandle(process)

        def terminate(self) -> None:
            _kernel.TerminateJobObject(self._handle, 1)
