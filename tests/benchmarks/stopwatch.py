"""`stopwatch.py TIMEOUT COMMAND...` prints the exit code, seconds and peak MiB on standard error.

A child's peak memory starts at its parent's, so the parent has to be a small process like this one.
"""

import os
import subprocess
import sys
import threading
import time

timeout, *command = sys.argv[1:]
start = time.perf_counter()
process = subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True)
timer = threading.Timer(float(timeout), os.killpg, (process.pid, 9))
timer.start()
_, status, usage = os.wait4(process.pid, 0)
seconds = time.perf_counter() - start
timer.cancel()
process.returncode = os.waitstatus_to_exitcode(status)
print(process.returncode, seconds, usage.ru_maxrss // 1024, file=sys.stderr)
