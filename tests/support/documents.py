"""RFC 767 documents, written from the RFC without any of elem's code."""
from bags import counted, index, lst, name, props, text

ORDERS = ["SEQUENTIAL", "SIMULTANEOUS", "INDEPENDENT"]
POSTEL = props({"NET": "ARPANET", "HOST": "ISIF", "USER": "Postel", "PERSON": "Jon Postel"})


def series(*pairs):
    """A PROPLIST whose names may repeat."""
    return lst(*(name(key) + value for key, value in pairs), code=10)


def paragraphs(*words):
    return props({"PROTOCOL": "PARAGRAPH", "VERSION": index(1), "DATA": lst(*map(text, words))})


def voice(*parcels):
    return props({"VOCODER": "LPC", "PROTOCOL": "NVP", "VERSION": index(1),
                  "DATA": lst(*(counted(6, parcel, 8 * len(parcel)) for parcel in parcels))})


def memo(body=text("Hello"), **fields):
    header = {"DATE": "1980-08-06-11:46-08:00", "SENDER": POSTEL, "SUBJECT": text("A memo")}
    return props({**header, **{key.replace("_", "-"): value for key, value in fields.items()}, "BODY": body})
