"""What the library's example writes, read by stock tshark and by impdump."""
import subprocess

from mails import mail, payload
from programs import BUILD, ENVIRONMENT, contents, impdump, raised, tshark_fields


def example(*arguments, data):
    return subprocess.run([BUILD / "examples/mule", *arguments], input=data, capture_output=True,
                          env=ENVIRONMENT, timeout=60)


def test_the_example_writes_a_sound_transfer(tmp_path):
    envelope = ["<a@alpha.example> MT-PRIORITY=4", "<b@bravo.example> NOTIFY=NEVER", "<c@bravo.example>"]
    done = example(*envelope, data=mail(1).replace(b"\r\n", b"\n"))
    path = tmp_path / "capture"
    subprocess.run(["text2pcap", "-q", "-u", "2753,2753", "-", path], input=done.stdout, check=True)
    rows = tshark_fields(path, "p_mul.pdu_type", "p_mul.priority", "p_mul.checksum_good", "p_mul.source_id",
                         "p_mul.no_pdus", "p_mul.seq_no", "p_mul.dest_id", plugin=False,
                         options=["-d", "udp.port==2753,p_mul"])
    assert rows == [["2", "2", "1", "10.0.0.1", "3", "", "10.0.0.2,10.0.0.3"],
                    *(["0", "2", "1", "10.0.0.1", "", number, ""] for number in "123")]
    assert raised(path.read_bytes()) <= {"mule.unacknowledged"}
    impdump("--extract", tmp_path / "out", path)
    assert contents(tmp_path / "out") == [mail(1)]
    assert (impdump("-T", "smtp", path).stdout
            == impdump("-T", "smtp", data=payload(mail(1), envelope[0], envelope[1:])).stdout != b"")


def test_the_example_says_why_it_refuses():
    done = example("<a@alpha.example>", "b@bravo.example", data=mail(1))
    assert (done.returncode, done.stdout) == (2, b"") and b"each recipient as <mailbox>" in done.stderr
