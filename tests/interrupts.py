"""Press Ctrl-C during a call."""

import signal
import threading
import time

import pytest


def seconds_to_stop(call):
    """Interrupt a call soon after it starts. Return the processor time that it took in all."""
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    # A process started in the background inherits an ignored SIGINT.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.process_time()
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)
    return time.process_time() - start
