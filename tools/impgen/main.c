/* impgen: writes message-bags, MULE mail and news, valid or broken, as octets or as a capture. */
#include "impgen/commands.h"
#include "lib/cli/cli.h"

static const cli_command commands[] = {
    {"build", "Build octets from the notation or from JSON", build_command},
    {"case", "Write an edge case from the catalogue", case_command},
    {"random", "Write valid, varied bags", random_command},
    {"mule", "Wrap saved mail as MULE messages", mule_command},
    {"x400", "Map mail to X.400, or answer a probe, as a gateway does", x400_command},
    {"address", "Map an address to or from X.400, and say how", address_command},
    {"news", "Write USENET articles as a batch, a mail or a feed", news_command},
    {"relay", "Split a MULE mail by next hop, as a relay does", relay_command},
    {"simulate", "Write a whole network's traffic", simulate_command},
    {"serve", "Run an MPM", serve_command},
    {"send", "Send bags or MULE mail to a peer", send_command},
    {"receive", "Run a MULE receiver", receive_command},
    {0},
};

static const cli_syntax syntax = {
    .operands = "COMMAND [ARGS...]",
    .summary = "Writes RFC 759 message-bags, MULE mail and news, valid or broken.",
    .examples = "Examples:\n"
                "  impdump -T notation bag.imp > bag.txt; impgen build bag.txt -o bag.imp\n"
                "  impgen case share-loop | impdump --check\n"
                "  impgen random --seed 1 --count 100 -w bags.pcap\n"
                "  impgen mule note.eml --loss 20% -w radio.pcap",
};

int main(int argc, char **argv)
{
    cli_start("impgen");
    return cli_dispatch(&syntax, commands, argc, argv);
}
