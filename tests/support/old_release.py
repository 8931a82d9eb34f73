"""Release 0.1.0, built from git's history."""
import fcntl
import subprocess

from programs import ROOT

COMMIT = "e296e5d"
SOURCE = ROOT / "build/0.1.0"


def has_history():
    try:
        found = subprocess.run(["git", "-C", ROOT, "cat-file", "-e", COMMIT], capture_output=True)
    except FileNotFoundError:
        return False
    return found.returncode == 0


def build(*targets, quick=False):
    """Returns the folder of the build, not optimised if `quick`. Its source is SOURCE."""
    def step(*command, **options):
        done = subprocess.run(command, capture_output=True, **options)
        assert done.returncode == 0, (done.stdout + done.stderr).decode()[-4000:]
        return done.stdout

    folder = SOURCE / ("quick" if quick else "build")
    SOURCE.mkdir(parents=True, exist_ok=True)
    with open(SOURCE / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "build.ninja").exists():
            step("tar", "-x", "-C", SOURCE, input=step("git", "-C", ROOT, "archive", COMMIT))
            step("cmake", "-S", SOURCE, "-B", folder, "-G", "Ninja", "-DELEM_PLUGIN=OFF",
                 f"-DCMAKE_BUILD_TYPE={'None' if quick else 'RelWithDebInfo'}")
        step("cmake", "--build", folder, "--target", *targets)
    return folder
