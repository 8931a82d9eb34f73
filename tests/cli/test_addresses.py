"""Addresses both ways (RFC 2156 chapters 3 and 4), by the RFC's own examples, and the tables."""
import random

import pytest

import x400
from gateways import TABLES
from programs import fields, impdump, impgen, tool
from x400 import group, number, printable, seq, set_of, text

OWN = "/PRMD=gateway/ADMD= /C=XX/"


def mapped(*arguments):
    return impgen("address", "--brief", *arguments).decode().splitlines()


def tables(folder, **files):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return ["--tables", folder]


@pytest.mark.parametrize("internet, or_address", [
    # 4.1.2
    ("Marshall.Rose@XEROX.COM", "/G=Marshall/S=Rose/O=Xerox/ADMD=ATT/C=US/"),
    ("M.T.Rose@XEROX.COM", "/I=MT/S=Rose/O=Xerox/ADMD=ATT/C=US/"),
    ("Marshall.M.T.Rose@XEROX.COM", "/G=Marshall/I=MT/S=Rose/O=Xerox/ADMD=ATT/C=US/"),
    # 3.3.4 and 4.1.1
    ("/CN=yen*{165}/@XEROX.COM", "/CN=yen*{165}/O=Xerox/ADMD=ATT/C=US/"),
    ("/S=*a{165}b/@XEROX.COM", "/S=*a{165}b/O=Xerox/ADMD=ATT/C=US/"),
    ('"/PD-ADDRESS=The Dome|The Square|Richmond|England/ADMD=A/C=GB/"@gateway.invalid',
     "/PD-ADDRESS=The Dome|The Square|Richmond|England/ADMD=A/C=GB/"),
    # 4.2, where the RFC has "OU=I" by a slip
    ("x@R-D.Salford.AC.UK", "/S=x/OU=R-D/O=Salford/PRMD=UK.AC/ADMD=GOLD 400/C=GB/"),
    ("x@ZI.HNE.EGM", "/S=x/OU=ZI/O=HNE/ADMD=ECQ/C=TC/"),
    # 4.3.1
    ("/I=J/S=Linnimouth/GQ=5/@Marketing.Widget.COM",
     "/I=J/S=Linnimouth/GQ=5/OU=Marketing/O=Widget/ADMD=BTT/C=TC/"),
    ("J.Linnimouth@Marketing.Widget.COM", "/I=J/S=Linnimouth/OU=Marketing/O=Widget/ADMD=BTT/C=TC/"),
    # 4.3.5, examples 1 to 3
    ("/S=Support/O=sales/@Master400.it", "/S=Support/O=sales/ADMD=Master400/C=it/"),
    ('"/S=renseignements/O=Region Parisienne/"@autoroutes.fr',
     "/S=renseignements/O=Region Parisienne/PRMD=autoroutes/ADMD=atlas/C=fr/"),
    ('"/DD.cap=20100/DD.ph1=Via Larga 11/DD.city=Milano/S=Rossi/"@ptpostel.it',
     "/DD.cap=20100/DD.ph1=Via Larga 11/DD.city=Milano/S=Rossi/ADMD=PtPostel/C=it/"),
    # Appendix F: an omitted level is passed over.
    ("x@a.b.GMD.DE", "/S=x/OU=a/OU=b/PRMD=GMD/ADMD=DBP/C=DE/"),
    # One attribute must stay for the local part.
    ("/OU=cs/@ucl.AC.UK", "/OU=cs/O=ucl/PRMD=UK.AC/ADMD=GOLD 400/C=GB/"),
    ('"/OU=a b/@c"@ucl.AC.UK',
     '/RFC-822=(q)$/OU$=a b$/(a)c(q)(a)ucl.AC.UK/O=ucl/PRMD=UK.AC/ADMD=GOLD 400/C=GB/'),
    ('"/S=x/OU=a b/"@c.ucl.AC.UK', "/S=x/OU=a b/OU=c/O=ucl/PRMD=UK.AC/ADMD=GOLD 400/C=GB/"),
    # Beyond a bound, and too many units.
    ("x" * 41 + "@XEROX.COM", "/RFC-822=" + "x" * 41 + "(a)XEROX.COM/O=Xerox/ADMD=ATT/C=US/"),
    ("x@e.d.c.b.a.XEROX.COM", "/RFC-822=x(a)e.d.c.b.a.XEROX.COM/OU=d/OU=c/OU=b/OU=a/O=Xerox/ADMD=ATT/C=US/"),
    ("1.x@XEROX.COM", "/RFC-822=1.x(a)XEROX.COM/O=Xerox/ADMD=ATT/C=US/"),
    ("x@notXEROX.COM", "/RFC-822=x(a)notXEROX.COM" + OWN)])
def test_both_ways(internet, or_address):
    assert mapped(*TABLES, internet, or_address) == [or_address, internet]


@pytest.mark.parametrize("given, expected, options", [
    # 4.3.2
    ("C=GB;ADMD=GOLD 400;PRMD=UK.AC;O=UCL;OU=CS;RFC-822=Jimmy(a)WIDGET-LABS.CO.UK",
     "Jimmy@WIDGET-LABS.CO.UK", TABLES),
    ("C=TC;ADMD=Wizz.mail;PRMD=42;rfc-822=postel(a)venera.isi.edu", "postel@venera.isi.edu", []),
    # 4.3.4, examples 1 to 3
    ("@relay.co.uk:userb@host2", "/RFC-822=(a)relay.co.uk:userb(a)host2/O=mr/PRMD=uk.ac/ADMD= /C=gb/",
     ["--gateway-or", "c=gb; a= ; p=uk.ac; o=mr;"]),
    ("c=gb; a= ; p=uk.ac; o=mr; dd.rfc-822=(a)relay.co.uk:userb(a)host2;", "@relay.co.uk:userb@host2", []),
    ("Tom_Harris@cs.widget.com", "/RFC-822=Tom(u)Harris(a)cs.widget.com/PRMD=relay/ADMD=MCI/C=us/",
     ["--gateway-or", "c=us; a=MCI; P=relay;"]),
    ("postmaster@UK.alter.net", "/RFC-822=postmaster(a)UK.alter.net/PRMD=relay/ADMD=BTglobal/C=gb/", TABLES),
    ("postmaster@UK.alter.net", "/RFC-822=postmaster(a)UK.alter.net" + OWN, [*TABLES, "--return-path"]),
    # 4.3.5, as the RFC spells examples 3 and 4. The latter lacks its last "/" there.
    ("S=Rossi; DD.cap=20100; DD.ph1=Via Larga 11; DDA.city=Milano; A=PtPostel; C=it;",
     '"/DD.cap=20100/DD.ph1=Via Larga 11/DD.city=Milano/S=Rossi/"@ptpostel.it', TABLES),
    ("G=Andy; S=Wharol; O=MMNY; A=ATT; C=us;", "/G=Andy/S=Wharol/O=MMNY/@attmail.com", TABLES),
    ("/S=x/PRMD= uk.ac/ADMD=gold   400/C=gb/", "x@AC.UK", TABLES),
    # 4.4.1 and 4.4.2
    ("C=XX;ADMD=YY;O=ZZ;RFC-822=Smith(a)ZZ.YY.XX", "Smith@ZZ.YY.XX", TABLES),
    ("Smith@ZZ.YY.XX", "/S=Smith/O=ZZ/ADMD=YY/C=XX/", TABLES),
    ("C=UK;ADMD=Gold 400;PRMD=UK.AC;RFC-822=$/PN$=Duval$/DD.Title$=Manager$/(a)Inria.ATLAS.FR",
     "/PN=Duval/DD.Title=Manager/@Inria.ATLAS.FR", []),
    ("/PN=Duval/DD.Title=Manager/@Inria.ATLAS.FR", "/DD.Title=Manager/S=Duval/PRMD=Inria/ADMD=ATLAS/C=FR/",
     TABLES),
    ('"/RFC-822=jj(a)seismo.css.gov/PRMD=AC/ADMD=BT/C=GB/"@monet.berkeley.edu',
     "/RFC-822=jj(a)seismo.css.gov/PRMD=AC/ADMD=BT/C=GB/", []),
    ("/RFC-822=jj(a)seismo.css.gov/PRMD=AC/ADMD=BT/C=GB/", "jj@seismo.css.gov", []),
    # 4.1.1 and 4.1.3: the other keys, and a missing ADMD.
    ("/OU2=b/OU1=a/Q=3/S=x/X.121=12/N-ID=3/P=p/C=GB/@g.example",
     "/X121=12/UA-ID=3/S=x/GQ=3/OU=b/OU=a/PRMD=p/ADMD= /C=GB/", []),
    ("/PD-A2=b/PD-A1=a/DD2.y=2/DD1.x=1/PD-PC=9/T-TY=5/C=GB/@g.example",
     "/DD.y=2/DD.x=1/T-TY=g3fax(5)/PD-ADDRESS=a|b/PD-CODE=9/ADMD= /C=GB/", []),
    ("/OU=a/OU1=b/C=GB/@g.example", "/RFC-822=$/OU$=a$/OU1$=b$/C$=GB$/(a)g.example" + OWN, []),
    # Step 5 of mapping B: other forms of address stay whole.
    ("/X121=12/O=Xerox/ADMD=ATT/C=US/", "/X121=12/O=Xerox/ADMD=ATT/C=US/@XEROX.COM", TABLES),
    # Appendix B
    ("/CN=Ops/O=/@XEROX.COM", "/DD.Common=Ops/O=/ADMD=ATT/C=US/", [*TABLES, "--1984"]),
    ("/S=*{165}/@XEROX.COM", "/RFC-822=$/S$=(042)(123)165(125)$/(a)XEROX.COM/O=Xerox/ADMD=ATT/C=US/",
     [*TABLES, "--1984"])])
def test_one_way(given, expected, options):
    assert mapped(*options, given) == [expected]


def test_a_transparent_gateway(tmp_path):
    """Section 4.4.2, whose PRMD is longer than X.400 allows."""
    entry = "O$Widget Corporation.PRMD$Griddle MHS Providers.ADMD$PTT.C$XY"
    options = tables(tmp_path, both=f"Widget.PTT.XY#{entry}#\n{entry}#Widget.PTT.XY#\n")
    done = tool("impgen", "address", *options, "Joe.Soap@Widget.PTT.XY", status=0)
    assert "both:1: warning" in done.errors
    assert done.stdout.decode().splitlines() == [
        "Joe.Soap@Widget.PTT.XY",
        "  maps to: /G=Joe/S=Soap/O=Widget Corporation/PRMD=Griddle MHS Providers/ADMD=PTT/C=XY/",
        "  rule:    the local part is a personal name, and the table gives the rest for the domain",
        "  section: 4.3.4, stage I", f"  entry:   Widget.PTT.XY#{entry}#", f"  table:   {tmp_path}/both:1",
        "  back:    the same"]


@pytest.mark.parametrize("spelled, ascii_text", [
    ("'a demo.'", "'a demo.'"), ("foo(a)bar", "foo@bar"), ("(a)", "@"), ("(l)a(r)", "(a)"), ("(126)", "~"),
    ("(l)", "("), ("(u)(p)", "_%"), ("(092)(q)(u)(p)(092)(q)", '\\"_%\\"')])
def test_ascii_in_a_printable_string(spelled, ascii_text):
    """Section 3.4, inside a quoted local part."""
    pair = [f'"{ascii_text}"@b', f"/RFC-822=(q){spelled}(q)(a)b{OWN}"]
    assert mapped(*pair) == pair[::-1]


def test_an_omitted_level_and_legal_quoting(tmp_path):
    """Section 4.3.5, steps 4 and 5."""
    options = tables(tmp_path, t="ADMD$A.C$NN#a.nn#\na.nn#ADMD$A.C$NN#")
    spaced = "/G=a b/S=c/ADMD=A/C=NN/"
    assert mapped(*options, "/S=XX/O=YY/ADMD=A/C=NN/", spaced, '"a b.c"@a.nn', '"a b".c@a.nn') == [
        "/S=XX/O=YY/@a.nn", '"a b.c"@a.nn', spaced, spaced]


def test_what_is_only_read_from_a_printable_string():
    assert mapped("/RFC-822=x(A)b" + OWN) == ["x@b"]
    assert mapped("/RFC-822=(Q)(A)((q)(a)b" + OWN) == ['"@("@b']


def test_a_long_address():
    address = "a" * 126 + "_" + "b" * 130 + "@c"
    [long] = mapped(address)
    assert long == f"/DD.RFC822C2=bbb(a)c/DD.RFC822C1=){'b' * 127}/RFC-822={'a' * 126}(u{OWN}"
    assert mapped(long) == [address]
    done = tool("impgen", "address", "--brief", "a" * 510 + "@c", "é.a@c", "S=a;X=b", "a@b", status=1)
    assert done.stdout.decode().split("\n")[:3] == [""] * 3
    assert all(words in done.errors for words in ("too long", "not ASCII", 'found "X=b"'))


def test_addresses_as_people_paste_them():
    forms = ["{}", " <{}>\r", '"Soap, Joe" <{}>', "{} (Joe),", "mailto:{}", "SMTP:{}", "rfc822; {}"]
    assert set(mapped(*TABLES, *(form.format("Soap@XEROX.COM") for form in forms))) == {
        "/S=Soap/O=Xerox/ADMD=ATT/C=US/"}
    assert set(mapped(*TABLES, "X400:C=US;A=ATT;O=Xerox;S=Soap;", "x400; /S=Soap/O=Xerox/ADMD=ATT/C=US/",
                      '"/S=Soap/O=Xerox/A=ATT/C=US/"', "C = US; A = ATT; O = Xerox; S = Soap")) == {
        "Soap@XEROX.COM"}
    for several in ("a@b, c@d", "a@b c@d", "A=x;RFC-822=a@b"):
        assert "cannot be mapped" in tool("impgen", "address", several, status=1).errors


@pytest.mark.parametrize("typed, is_doubted", [
    ("C=US;A=ATT;O=Xerox;OU=b;OU=a;S=x", True), ("C=US;A=ATT;O=Xerox;OU1=a;OU2=b;S=x", False),
    ("/S=x/OU=b/OU=a/O=Xerox/A=ATT/C=US/", False)])
def test_the_order_of_units(typed, is_doubted):
    done = tool("impgen", "address", "--brief", *TABLES, typed, status=0)
    assert done.stdout == b"x@b.a.XEROX.COM\n" and ("the last OU" in done.errors) == is_doubted


def test_the_longest_match(tmp_path):
    """Appendix F section 4."""
    options = tables(tmp_path,
                     one="K.L#O$kl.ADMD$a.C$GB#\nJ.K.L#O$jkl.ADMD$a.C$GB#\nPRMD$DEC.ADMD$@.C$US#d.e#\n"
                     "ADMD$@.C$US#us#\n", gate="g.h#~ROLE$Big\\.Chief.ADMD$ATT.C$US#")
    assert mapped(*options, "x@A.B.C", "x@I.j.k.l", "x@g.h", "/S=x/P=dec/C=US/", "/S=x/O=y/C=US/") == [
        "/RFC-822=x(a)A.B.C" + OWN, "/S=x/OU=I/O=jkl/ADMD=a/C=GB/",
        "/RFC-822=x(a)g.h/DD.ROLE=Big.Chief/ADMD=ATT/C=US/", "x@d.e",
        '"/S=x/O=y/ADMD= /C=US/"@gateway.invalid']


@pytest.mark.parametrize("saved", [
    lambda lines: lines.replace("\n", "\r\n").encode("utf-16"), lambda lines: lines.replace("\n", "\r"),
    lambda lines: lines.replace("#\n", "#  # why\n\n").encode("utf-8-sig")])
def test_tables_as_people_save_them(saved, tmp_path):
    options = tables(tmp_path,
                     **{"t": saved("# Tables\na.b#C$GB#\nc.d#o$x.a$y.c$GB#\n"), "README": "x", "t~": "x"})
    assert mapped(*options, "s@c.d") == ["/S=s/O=x/ADMD=y/C=GB/"]


def test_each_mistake_gets_its_line(tmp_path):
    lines = ["a.b#ADMD$x.C$GB", "a_b#C$GB#", "a.b#C$GB.ADMD$x#", "a.b#S$x.ADMD$x.C$GB#",
             "a.b#PRMD$UK.AC.C$GB#", "a.b#O$a_b.C$GB#", "a.b#C$Britain#", "a.b#C$GB# x",
             "a.b#OU$a.OU$b.OU$c.OU$d.OU$e.C$GB#", "a.b##", "OK.example#C$DE#", "C$GB#a b#", "a.b#ADMD$x#"]
    options = tables(tmp_path, a="ok.example#C$GB#\n", b="# Mistakes\n" + "\n".join(lines))
    for done in (tool("impgen", "address", *options, "a@b", status=2),
                 impdump(*options, data=x400.message(), status=2)):
        said = done.errors.splitlines()
        assert [line.split(":")[2] for line in said[:-1]] == [str(2 + i) for i in range(len(lines))]
        assert f"{tmp_path}/a:1 has another entry" in said[10] and done.stdout == b""
    impdump("--tables", tmp_path / "a", data=x400.message(), status=2)


def test_impdump_uses_the_tables(tmp_path):
    options = tables(tmp_path, t="PRMD$HMG.ADMD$GOLD 400.C$GB#hmg.example#")
    assert fields(x400.message(), "mixer.p1.originator", "mixer.p1.recipient", options=options) == [
        ["Watch@Navy.hmg.example", "Ops@Navy.hmg.example"]]


def test_attributes_from_the_wire():
    def attribute(kind, value):
        return seq(number(0x80, kind), group(0x81, value))

    who = x400.name("Smith", seq(seq(printable("a"), printable("1")), seq(printable("b"), printable("2"))),
                    set_of(
        attribute(1, printable("yen")), attribute(2, text(0x14, b"\xa5")), attribute(3, text(0x14, "Navy")),
        attribute(4, set_of(text(0x80, b"Sm\xc8ith"), text(0x81, "Jo"))),
        attribute(16, set_of(seq(printable("The Dome"), printable("Richmond")))),
        attribute(22, seq(text(0x80, "44"), text(0x81, "7"))), attribute(23, number(2, 5))))
    data = x400.message(fields=x400.envelope(recipients=[x400.recipient(who, 0)]))
    assert fields(data, "mixer.p1.recipient") == [[
        '"/DD.b=2/DD.a=1/T-TY=g3fax(5)/NET-SUB=7/NET-NUM=44/PD-ADDRESS=The Dome|Richmond/CN=yen*{165}/G=Jo/'
        'S=Smith*Sm{200}ith/O=Navy/PRMD=HMG/ADMD=GOLD 400/C=GB/"@gateway.invalid']]


@pytest.mark.parametrize("options", [[], TABLES, [*TABLES, "--1984"]], ids=["no tables", "tables", "1984"])
def test_random_internet_addresses_come_back(options):
    dice = random.Random(2156)
    addresses = [x400.random_internet_address(dice) for _ in range(1500)]
    assert mapped(*options, "--", *mapped(*options, "--", *addresses)) == addresses


@pytest.mark.parametrize("options", [[], TABLES], ids=["no tables", "tables"])
def test_random_or_addresses_come_back(options):
    dice = random.Random(400)
    addresses = [x400.random_or_address(dice) for _ in range(1500)]
    internet = mapped(*options, *addresses)
    assert mapped(*options, "--", *internet) == addresses
    assert any("gateway.invalid" not in address for address in internet) == bool(options)
