/*
 * X.400 as it goes between MTAs on TCP port 102. Wireshark's RTSE puts each message together and
 * looks up who takes it, so this stands in the place of Wireshark's P1 there, and calls that first.
 */
#include "capture_file.h"
#include "dissectors.h"
#include "x400/p1.h"

static dissector_handle_t stock_handle;

static void report_p1(elem_decoder *decoder, elem_octets data, const void *packet)
{
    mapping *mapped = p1_map(decoder, data, ((const elem_packet *)packet)->time);

    report_enter(decoder, "X.400", data, 0);
    p1_show(mapped);
    report_leave(decoder);
    p1_free(mapped);
}

static int dissect_transfer(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    /* The arguments of a bind come this way too. */
    if (!p1_detect(octets_of_tvb(tvb)) || capture_file_tracker() == NULL)
        return call_dissector_only(stock_handle, tvb, pinfo, tree, data);

    elem_packet packet = capture_file_packet(pinfo, 0);

    TRY
    {
        call_dissector_only(stock_handle, tvb, pinfo, tree, data);
    }
    CATCH_NONFATAL_ERRORS
    {
        show_exception(tvb, pinfo, tree, EXCEPT_CODE, GET_MESSAGE);
    }
    ENDTRY;
    capture_file_draw_in(report_p1, &packet, tvb, pinfo, tree);
    return (int)tvb_captured_length(tvb);
}

void p1_dissector_handoff(void)
{
    /* The transfer of 1988, and the two names that Wireshark gives to that of 1984. */
    static const char *const syntaxes[] = {"2.6.0.2.7", "applicationProtocol.1",
                                           "applicationProtocol.12"};
    dissector_table_t table = find_dissector_table("rtse.oid");
    /* With no protocol of its own, it stays out of the frame's layers and cannot be disabled. */
    dissector_handle_t handle = create_dissector_handle(dissect_transfer, -1);

    stock_handle = find_dissector("p1");
    for (size_t i = 0; table != NULL && stock_handle != NULL && i < G_N_ELEMENTS(syntaxes); i++) {
        if (dissector_get_string_handle(table, syntaxes[i]) == stock_handle)
            dissector_add_string("rtse.oid", syntaxes[i], handle);
    }
}
