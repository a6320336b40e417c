"""The system calls that a jail allows. Names that an architecture lacks are skipped."""

import errno
import fcntl
import os
import termios

import pyseccomp as seccomp
from pyseccomp import EQ, MASKED_EQ, NE, Arg

_CLONE_THREAD = 0x10000
_CLONE_NAMESPACES = 0x7E020000

_ALLOWED = """
    read readv pread64 write writev pwrite64 lseek close close_range dup dup2 dup3 pipe pipe2
    stat lstat fstat newfstatat statx access faccessat faccessat2 readlink readlinkat
    getdents getdents64 getcwd chdir fchdir mkdir mkdirat rmdir unlink unlinkat
    rename renameat renameat2 ftruncate fsync fdatasync
    brk mmap munmap mremap mprotect madvise
    futex set_robust_list set_tid_address rseq sched_yield sched_getaffinity getcpu
    rt_sigaction rt_sigprocmask rt_sigreturn rt_sigsuspend rt_sigtimedwait sigaltstack
    restart_syscall pause alarm setitimer getitimer
    clock_gettime clock_getres clock_nanosleep nanosleep gettimeofday time times getrusage
    select pselect6 poll ppoll epoll_create1 epoll_ctl epoll_wait epoll_pwait
    getpid getppid gettid getuid geteuid getgid getegid getpgrp uname sysinfo getrandom getrlimit
    exit exit_group wait4 waitid tgkill kill
"""
_SUPERVISOR_ONLY = ("prctl", "seccomp")
_FCNTL = (
    fcntl.F_DUPFD,
    fcntl.F_DUPFD_CLOEXEC,
    fcntl.F_GETFD,
    fcntl.F_SETFD,
    fcntl.F_GETFL,
    fcntl.F_SETFL,
)
_IOCTL = (termios.TCGETS, termios.TIOCGWINSZ, termios.FIOCLEX, termios.FIONCLEX, termios.FIONBIO)
_REFUSE = seccomp.ERRNO(errno.EPERM)


def restrict_supervisor() -> None:
    rules = seccomp.SyscallFilter(_REFUSE)
    for name in (*_ALLOWED.split(), *_SUPERVISOR_ONLY):
        _add(rules, seccomp.ALLOW, name)
    for command in _FCNTL:
        _add(rules, seccomp.ALLOW, "fcntl", Arg(1, EQ, command))
    for request in _IOCTL:
        _add(rules, seccomp.ALLOW, "ioctl", Arg(1, EQ, request))
    for name, flags in (("open", 1), ("openat", 2)):
        # Before Linux 6.2, Landlock lets O_TRUNC empty a file that is opened for reading.
        _add(rules, seccomp.ALLOW, name, Arg(flags, MASKED_EQ, os.O_TRUNC, 0))
        for mode in (os.O_WRONLY, os.O_RDWR):
            _add(rules, seccomp.ALLOW, name, Arg(flags, MASKED_EQ, os.O_ACCMODE, mode))
    _add(rules, seccomp.ALLOW, "prlimit64", Arg(0, EQ, 0))
    _add(rules, seccomp.ALLOW, "clone", Arg(0, MASKED_EQ, _CLONE_NAMESPACES, 0))
    # A filter cannot read clone3's flags; on this error libc falls back to clone.
    _add(rules, seccomp.ERRNO(errno.ENOSYS), "clone3")
    rules.load()


def restrict_case() -> None:
    """On top of the supervisor's filter: threads but no processes, and signals to itself only."""
    rules = seccomp.SyscallFilter(seccomp.ALLOW)
    _add(rules, _REFUSE, "clone", Arg(0, MASKED_EQ, _CLONE_THREAD, 0))
    for name in ("kill", "tgkill"):
        _add(rules, _REFUSE, name, Arg(0, NE, os.getpid()))
    for name in _SUPERVISOR_ONLY:
        _add(rules, _REFUSE, name)
    rules.load()


def _add(rules: seccomp.SyscallFilter, action: int, name: str, *conditions: Arg) -> None:
    number = seccomp.resolve_syscall(seccomp.Arch.NATIVE, name)
    if number >= 0:
        rules.add_rule(action, number, *conditions)
