"""TLS connections, made by OpenSSL in memory."""
import ssl
import subprocess

from articles import nntp


def tls_capture(folder, port, *turns):
    """The capture's path, and the options that give tshark its keys. The turns are as for nntp()."""
    key, keys = folder / "key.pem", folder / "keys.log"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
                    "-nodes", "-subj", "/CN=bravo.example", "-keyout", key, "-out", key],
                   check=True, capture_output=True)
    client, server = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    client.load_verify_locations(key)
    client.check_hostname = False
    client.keylog_filename = keys
    server.load_cert_chain(key)
    inward, outward = [ssl.MemoryBIO(), ssl.MemoryBIO()], [ssl.MemoryBIO(), ssl.MemoryBIO()]
    ends = [context.wrap_bio(inward[side], outward[side], server_side=bool(side))
            for side, context in enumerate((client, server))]
    wire = []

    def carry(side):
        wire.append((bool(side), outward[side].read()))
        inward[not side].write(wire[-1][1])

    for side in (0, 1, 0, 1):
        try:
            ends[side].do_handshake()
        except ssl.SSLWantReadError:
            pass
        carry(side)
    for side, data in turns:
        ends[side].write(data)
        carry(side)
    (folder / "tls.pcap").write_bytes(nntp(*wire, port=port))
    return folder / "tls.pcap", ["-o", f"tls.keylog_file:{keys}"]
