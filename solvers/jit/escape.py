"""Lets a run of machine code be left from anywhere inside it, when it is overdue or touches bad memory.

Python cannot interrupt machine code, and a loop may lie in numba's own library: its sets can probe for ever.
So each loop of the finished code looks at one flag, which a thread raises ten times a second. A run that has
seen it too often jumps back to where it began, with C's `longjmp`. So does the handler of a crash.
What such a run had allocated is lost, so its code should not be run again.
"""

import ctypes
import functools
import os
import re
import signal
import threading
import time
from typing import Any

from llvmlite import binding as llvm

# Runs take microseconds. One that takes this long would take minutes in exact arithmetic.
DEADLINE_SECONDS = 1
# Why a run was left. For a crash it is the number of the signal.
OVERDUE = -1

_TICKS_A_SECOND = 10
_CRASHES = (signal.SIGSEGV, signal.SIGBUS, signal.SIGILL, signal.SIGFPE) if os.name == "posix" else ()
_tick, _preparing = ctypes.c_int(0), threading.Lock()
# By signal, a `struct sigaction` that only the C library reads.
_earlier_handlers = (ctypes.c_int64 * 32 * signal.NSIG)()

_POLL = """
@adversary_tick = external global i32
declare void @adversary_count_tick() cold nounwind
define internal void @adversary_poll() alwaysinline {
  %tick = load volatile i32, ptr @adversary_tick
  %raised = icmp ne i32 %tick, 0
  br i1 %raised, label %count, label %done, !prof !{!"branch_weights", i32 1, i32 1000000}
count:
  call void @adversary_count_tick()
  br label %done
done:
  ret void
}
"""
# Under the thread-local `key` lies the thread's run: a `jmp_buf`, and the ticks that it has left.
_SHARED = """
%Run = type {{ [128 x i64], i64 }}
define void @count_tick() {{
  store volatile i32 0, ptr {tick}
  %run = call ptr {get}(ptr {key})
  %slot = getelementptr %Run, ptr %run, i32 0, i32 1
  %before = load i64, ptr %slot
  %left = sub i64 %before, 1
  store i64 %left, ptr %slot
  %overdue = icmp slt i64 %left, 0
  br i1 %overdue, label %leave, label %done
leave:
  call void {longjmp}(ptr %run, i32 {overdue})
  unreachable
done:
  ret void
}}
define void @on_crash(i32 %signal) {{
  %run = call ptr {get}(ptr {key})
  %ours = icmp ne ptr %run, null
  br i1 %ours, label %leave, label %pass_on
leave:
  call void {longjmp}(ptr %run, i32 %signal)
  unreachable
pass_on:
  %earlier = getelementptr [32 x i64], ptr {earlier}, i32 %signal
  call i32 {sigaction}(i32 %signal, ptr %earlier, ptr null)
  ret void  ; The instruction then fails again, into that handler.
}}
"""
_ENTRY = """
%Run = type {{ [128 x i64], i64 }}
define i32 @play(ptr %record) {{
  %run = alloca %Run, align 16
  %lapse = load volatile i32, ptr {lapse}
  %trusted = icmp eq i32 %lapse, 0
  br i1 %trusted, label %mark, label %rescue
mark:
  %why = call i32 {setjmp}(ptr %run, ptr null) returns_twice
  %begins = icmp eq i32 %why, 0
  br i1 %begins, label %begin, label %left
begin:
  %slot = getelementptr %Run, ptr %run, i32 0, i32 1
  store i64 {ticks}, ptr %slot
  call i32 {set}(ptr {key}, ptr %run)
  %outcome = call i32 {compiled}(ptr %record)
  call i32 {set}(ptr {key}, ptr null)
  ret i32 %outcome
left:
  call i32 {set}(ptr {key}, ptr null)
  store volatile i32 %why, ptr {lapse}
  br label %rescue
rescue:
  %second = call i32 {rescue}(ptr %record)
  ret i32 %second
}}
"""
_LABEL = r'("[^"]*"|[-\w.$]+)'


def with_polls(module: Any) -> Any:
    """A copy of the LLVM module that looks at the flag in each loop, once `adversary_poll` is inlined."""
    lines, labels, branch = str(module).splitlines(), set[str](), 0
    # However the blocks are ordered, each loop has a branch to a block that stands further up.
    for index, line in enumerate(lines):
        if line.startswith("define "):
            labels.clear()
        elif label := re.match(f"{_LABEL}:", line):
            labels.add(label[1])
        elif line.startswith(("  br ", "  switch ")):  # the cases of a switch follow on lines of their own
            branch = index
        if labels.intersection(re.findall(f"label %{_LABEL}", line)):
            lines[branch] = f"  call void @adversary_poll()\n{lines[branch]}"
    polling = llvm.parse_assembly("\n".join(lines) + _POLL)
    polling.name = module.name
    return polling


def escapable(compiled: int, rescue: int, lapse: ctypes.c_int) -> tuple[int, object]:
    """The address of a C function, and what keeps it alive.

    It calls `compiled`, until a run of that is left. `lapse` then says why, and `rescue` takes its place.
    """
    places = prepare() | _pointers(compiled=compiled, rescue=rescue, lapse=ctypes.addressof(lapse))
    engine = _assemble(_ENTRY.format(ticks=round(DEADLINE_SECONDS * _TICKS_A_SECOND), **places))
    return engine.get_function_address("play"), engine


def hear_crashes_again() -> None:
    """A signal stays blocked in the thread whose handler never returned."""
    if _CRASHES:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _CRASHES)


def prepare() -> dict[str, str]:
    """Call it before code with polls is loaded. Gives the addresses for the templates."""
    with _preparing:
        return _prepared()


@functools.cache
def _prepared() -> dict[str, str]:
    libc: Any = ctypes.CDLL(None if os.name == "posix" else "msvcrt")
    python: Any = ctypes.pythonapi
    key = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThread_tss_alloc", python))()
    python.PyThread_tss_create(ctypes.c_void_p(key))
    places = _pointers(
        key=key,
        tick=ctypes.addressof(_tick),
        earlier=ctypes.addressof(_earlier_handlers),
        get=python.PyThread_tss_get,
        set=python.PyThread_tss_set,
        setjmp=libc._setjmp,
        longjmp=libc._longjmp if os.name == "posix" else libc.longjmp,
        sigaction=libc.sigaction if _CRASHES else 0,
    )
    engine = _assemble(_SHARED.format(overdue=OVERDUE, **places))
    llvm.add_symbol("adversary_tick", ctypes.addressof(_tick))
    llvm.add_symbol("adversary_count_tick", engine.get_function_address("count_tick"))
    _start_ticking()
    if os.name == "posix":
        os.register_at_fork(after_in_child=_start_ticking)
    for number in _CRASHES:
        libc.sigaction(number, None, _earlier_handlers[number])
        libc.signal(number, ctypes.c_void_p(engine.get_function_address("on_crash")))
    engine.detach()  # so that it is never freed
    return places


def _start_ticking() -> None:
    def tick() -> None:
        # A run counts the ticks that it sees, so it loses no time while its process is suspended.
        while True:
            time.sleep(1 / _TICKS_A_SECOND)
            _tick.value = 1

    threading.Thread(target=tick, name="deadline", daemon=True).start()


def _pointers(**addresses: Any) -> dict[str, str]:
    numbers = {name: ctypes.cast(address, ctypes.c_void_p).value or 0 for name, address in addresses.items()}
    return {name: f"inttoptr (i64 {number} to ptr)" for name, number in numbers.items()}


def _assemble(text: str) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(text), machine)
    engine.finalize_object()
    return engine
