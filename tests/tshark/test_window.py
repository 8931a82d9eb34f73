"""The real Wireshark window, on an X server of its own. The packet list is read by copying it."""
import os
import subprocess
import time

import pytest

from mails import address, mail, transfer
from packets import START, radio
from programs import BUILD, ENVIRONMENT, ROOT

pytestmark = pytest.mark.plain
WHOLE, LOSSY = transfer(mail(1), 1), transfer(mail(2), 2)
CAPTURE = radio(WHOLE + LOSSY[:2] + LOSSY[3:])
LAST_OF_LOSSY = len(WHOLE) + len(LOSSY) - 1


class Window:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.environment = dict(ENVIRONMENT, HOME=str(folder), WIRESHARK_CONFIG_DIR=str(folder))
        reader, writer = os.pipe()
        self.start("Xvfb", "-displayfd", writer, "-screen", "0", "1400x900x24", "-nolisten", "tcp",
                   pass_fds=[writer])
        os.close(writer)
        with open(reader) as number:
            self.environment["DISPLAY"] = ":" + number.readline().strip()
        self.start("openbox")

    def start(self, *command, **options):
        self.processes.append(subprocess.Popen(list(map(str, command)), env=self.environment, **options))

    def run(self, *command):
        return subprocess.run(command, env=self.environment, capture_output=True, text=True,
                              timeout=120).stdout

    def open(self, *arguments, **options):
        self.start(ROOT / "scripts/with-plugin", BUILD, "wireshark", "-n", *arguments, **options)

    def until(self, read, expected):
        deadline = time.monotonic() + 90
        while (found := read()) != expected and time.monotonic() < deadline:
            time.sleep(0.2)
        assert found == expected

    def keys(self, *keys):
        self.run("xdotool", "key", "--delay", "100", *keys)

    def dialog(self, keys, title, *answer):
        def is_open():
            return title in self.run("xdotool", "getactivewindow", "getwindowname")

        self.keys(keys)
        self.until(is_open, True)
        self.keys(*answer)
        self.until(is_open, False)

    def copied_frames(self):
        subprocess.run(["xclip", "-selection", "clipboard", "/dev/null"], env=self.environment,
                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.run("xdotool", "getactivewindow", "mousemove", "--window", "%1", "300", "118", "click", "1")
        self.keys("ctrl+a", "ctrl+c")
        lines = self.run("xclip", "-o", "-selection", "clipboard").splitlines()
        return [int(line.split()[0]) for line in lines if line[:1].isdigit()]

    def shows(self, *frames):
        self.until(self.copied_frames, list(frames))

    def close(self):
        for process in reversed(self.processes):
            process.kill() if "with-plugin" in process.args[0] else process.terminate()
            process.wait()


@pytest.fixture
def window(tmp_path):
    opened = Window(tmp_path)
    yield opened
    opened.close()


def test_losses_outlast_a_redissection(window, saved):
    window.open("-r", saved(CAPTURE), "-Y", "mule.incomplete || frame.number == 3")
    window.shows(3, LAST_OF_LOSSY)
    window.dialog("ctrl+shift+u", "Decode As", "Return")
    window.shows(3, LAST_OF_LOSSY)
    window.dialog("ctrl+shift+p", "Preferences", "Return")
    window.shows(3, LAST_OF_LOSSY)
    # Without frame 3, the first mail is incomplete too.
    window.keys("ctrl+Home", "ctrl+d")
    window.shows(3, len(WHOLE), LAST_OF_LOSSY)


def test_a_time_shift_changes_what_has_expired(window, saved):
    capture = radio([address(1, expiry=START + 60), transfer(mail(1, 9))[1]])
    window.open("-r", saved(capture), "-Y", "mule.pdu.expired || frame.number == 1")
    window.shows(1)
    window.dialog("ctrl+shift+t", "Time Shift", "Tab", "2", "colon", "0", "0", "Return", "Escape")
    window.shows(1, 2)


def test_a_live_capture(window):
    window.open("-k", "-i", "-", "-Y", "mule.incomplete || frame.number == 3", stdin=subprocess.PIPE)
    with window.processes[-1].stdin as feed:
        feed.write(CAPTURE)
        feed.flush()
        window.shows(3)
    window.shows(3, LAST_OF_LOSSY)
