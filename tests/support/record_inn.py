"""Usage, as root: unshare --net --uts record_inn.py FILE. Records captures/inn-feed.pcap again."""
import socket
import subprocess
import sys
import time

from articles import article, block
from servers import inn

TODAY = {"Date": "Mon, 21 Dec 2026 08:00:00 +0100"}
FED = [article(1, "Wind 270 at 14 kn.\n.\n...and rising.\n", Subject="Wind at noon", **TODAY),
       article(2, "Gusts of 30 kn by dusk.\n" * 90, Subject="Re: Wind at noon", Path="charlie!mate",
               From="Mate <mate@charlie.example>", References="<1@alpha.example>", **TODAY),
       article(3, "Ice at the pier.\n", Subject="Ice", Newsgroups="sea.ice,sea.weather", **TODAY),
       article(4, "It has melted.\n", Subject="cmsg cancel <3@alpha.example>", Newsgroups="sea.ice",
               Control="cancel <3@alpha.example>", **TODAY)]
POSTED = article(5, "Böen aus West.\n", Subject="=?UTF-8?Q?B=C3=B6en?=", Path=None, Date=None,
                 Message_ID=None, MIME_Version="1.0", Content_Type="text/plain; charset=utf-8")


def converse(*turns):
    """Each turn is what to send, and how the last line of the answer begins."""
    with socket.create_connection(("127.0.0.1", 119)) as link, link.makefile("rb") as answers:
        for data, last in [(b"", b"200"), *turns, (b"QUIT\r\n", b"205")]:
            link.sendall(data)
            while not (line := answers.readline()).startswith(last):
                assert line, (data, last)


def record(path):
    socket.sethostname("bravo")
    subprocess.run("ip link set lo up mtu 1500".split(), check=True)
    subprocess.run("sysctl -qw net.ipv4.ip_unprivileged_port_start=0".split(), check=True)
    streamed = b"".join(b"TAKETHIS <%d@alpha.example>\r\n" % n + block(FED[n - 1]) for n in (2, 3, 1, 4))
    with inn(["sea.weather", "sea.ice"], 119):
        tcpdump = subprocess.Popen(["tcpdump", "-i", "lo", "-U", "-Z", "root", "-w", path])
        time.sleep(1)
        converse((b"IHAVE <1@alpha.example>\r\n", b"335"), (block(FED[0]), b"235"),
                 (b"IHAVE <1@alpha.example>\r\n", b"435"), (b"MODE STREAM\r\n", b"203"),
                 (streamed, b"239 <4"))
        converse((b"MODE READER\r\n", b"200"), (b"POST\r\n", b"340"), (block(POSTED), b"240"),
                 (b"LISTGROUP sea.weather\r\n", b".\r"), (b"HEAD 2\r\n", b".\r"), (b"ARTICLE 1\r\n", b".\r"),
                 (b"ARTICLE 4\r\n", b".\r"))
        time.sleep(2)
        tcpdump.terminate()
        tcpdump.wait()


if __name__ == "__main__":
    record(sys.argv[1])
