"""A network of namespaces that has no way out, and ends with the test."""
import subprocess
from contextlib import ExitStack, contextmanager

from programs import read_line


def can_make_namespaces():
    return subprocess.run("unshare --net ip link add type veth".split(), capture_output=True).returncode == 0


def configure(prefix, commands):
    subprocess.run([*prefix, "ip", "-batch", "-"], input=commands.encode(), check=True)


@contextmanager
def network(addresses):
    """Yields the prefix that runs a command on each host. Each has a bridge or a veth named `radio`."""
    with ExitStack() as stack:
        hosts = []
        for address in addresses:
            holder = stack.enter_context(subprocess.Popen(["unshare", "--net", "sh", "-c", "echo made; cat"],
                                                          stdin=subprocess.PIPE, stdout=subprocess.PIPE))
            assert read_line(holder.stdout) == "made\n"
            prefix, port = ["nsenter", "--net", "--target", str(holder.pid)], f"port{len(hosts)}"
            if hosts:
                configure(hosts[0], f"link add {port} type veth peer name radio netns {holder.pid}\n"
                                    f"link set {port} master radio up\n")
            else:
                configure(prefix, "link add radio type bridge mcast_snooping 0\n")
            configure(prefix, f"address add {address}/24 dev radio\nlink set radio up\nlink set lo up\n")
            hosts.append(prefix)
        yield hosts
