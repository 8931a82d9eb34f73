/*
 * Cuts a mail of up to a mebibyte from standard input into P_MUL PDUs, and prints them for
 * text2pcap. A sender would put each in a UDP datagram.
 *
 *     cc mule.c $(pkg-config --cflags --libs elem) -o mule
 *     ./mule '<a@alpha.example>' '<b@bravo.example>' <mail.eml | text2pcap -u 2753,2753 - mail.pcap
 */
#include <elem/mule.h>

#include <stdio.h>
#include <time.h>

static void print_pdu(elem_octets pdu, unsigned number, void *context)
{
    (void)context;
    printf("# PDU %u\n000000", number);
    for (size_t i = 0; i < pdu.size; i++)
        printf(" %02x", pdu.data[i]);
    printf("\n");
}

static int fail(const char *why)
{
    (void)fprintf(stderr, "mule: %s\n", why);
    return 2;
}

int main(int argc, char **argv)
{
    static const uint32_t destinations[] = {0x0a000002, 0x0a000003};
    static uint8_t mail[1 << 20];
    const elem_transfer transfer = {
        .source_id = 0x0a000001,
        .message_id = 1,
        .expiry = (uint32_t)time(NULL) + 3600,
        .destinations = destinations,
        .destination_count = 2,
        .sequence = 1,
        .pdu_size = 512,
    };

    if (argc < 3)
        return fail("usage: mule '<SENDER>' '<RECIPIENT>'... <MAIL");

    size_t size = fread(mail, 1, sizeof mail, stdin);

    if (ferror(stdin) || getchar() != EOF)
        return fail("the mail cannot be read, or is larger than a mebibyte");

    const char *fault;
    elem_mule *message =
        elem_mule_new(argv[1], (const char *const *)argv + 2, (elem_octets){mail, size}, &fault);

    if (message == NULL)
        return fail(fault);

    bool cut = elem_mule_cut(message, &transfer, print_pdu, NULL);

    elem_mule_free(message);
    return cut && fflush(stdout) == 0 && !ferror(stdout) ? 0 : fail("cannot write the PDUs");
}
