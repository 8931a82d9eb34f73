#include "calling.h"

bool is_usable(dissector_handle_t handle)
{
    return handle != NULL && proto_is_protocol_enabled(
                                 find_protocol_by_id(dissector_handle_get_protocol_index(handle)));
}

bool call_quietly(dissector_handle_t handle, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree)
{
    gboolean writable = col_get_writable(pinfo->cinfo, -1);
    const char *protocol = pinfo->current_proto;
    volatile bool ended_well = true;

    col_set_writable(pinfo->cinfo, -1, FALSE);
    TRY
    {
        call_dissector(handle, tvb, pinfo, tree);
    }
    CATCH_ALL
    {
        show_exception(tvb, pinfo, tree, EXCEPT_CODE, GET_MESSAGE);
        ended_well = false;
    }
    ENDTRY;
    col_set_writable(pinfo->cinfo, -1, writable);
    pinfo->current_proto = protocol;
    return ended_well;
}
