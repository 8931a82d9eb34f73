"""A capture whose subjects a spreadsheet or a browser might take for something else."""
import base64

from mails import NODES, ack, mail, transfer
from packets import timed

SUBJECTS = ["=1+1", "+1+1", "-1+1", "@SUM(1,1)", '=HYPERLINK("http://a.example","x")',
            "x;=1+1", 'a "b", c', "'a",
            "Grüße aus Köln", "天気予報 ☃", "<script>document.title='ran'</script>",
            "<img src=x onerror=\"document.title='ran'\">", "</script><!-- &amp; </td>"]


def with_subject(subject, number):
    word = b"=?utf-8?b?" + base64.b64encode(subject.encode()) + b"?="
    return mail(number, 9).replace(b"Mail %d" % number, word)


def capture(subjects=SUBJECTS):
    """The first receiver confirms mail N after N seconds, and the second never does."""
    bursts = [burst for number, subject in enumerate(subjects, 1) for burst in (
        (1000 * number, transfer(with_subject(subject, number), number)),
        (1001 * number, [ack(NODES[0], number)]))]
    return timed(*bursts, (bursts[-1][0] + 1000, [ack(NODES[0], len(subjects))]))
