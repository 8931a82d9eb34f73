/*
 * The entry points of the Wireshark plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "capture_file.h"
#include "content.h"
#include "conversation_filters.h"
#include "dissectors.h"
#include "registry.h"
#include "response_times.h"
#include "statistics.h"
#include "stock_pmul.h"

#define EXPORT __attribute__((visibility("default")))

EXPORT extern const char plugin_version[];
EXPORT extern const int plugin_want_major;
EXPORT extern const int plugin_want_minor;
EXPORT uint32_t plugin_describe(void);
EXPORT void plugin_register(void);

const char plugin_version[] = ELEM_VERSION;
const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

/* There is only one postdissector, since each costs time on every frame of any traffic. */
static int after_frame(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_)
{
    capture_file_follow_clock(pinfo);
    mixer_after_frame(tvb, pinfo, tree);
    return 0;
}

static int settings_protocol;

static void register_protocols(void)
{
    registry_register();
    settings_protocol = capture_file_register();
    content_register();
    stock_pmul_register();
    statistics_register();
    response_times_register();
    conversation_filters_register();
}

static void register_handoffs(void)
{
    register_postdissector(register_dissector("elem", after_frame, settings_protocol));
    imp_dissector_handoff();
    mule_dissector_handoff();
    s5066_dissector_handoff();
    mixer_dissector_handoff();
    p1_dissector_handoff();
    netnews_dissector_handoff();
    content_handoff();
}

uint32_t plugin_describe(void)
{
    return PLUGIN_KINDS;
}

void plugin_register(void)
{
    static const proto_plugin plugin = {register_protocols, register_handoffs};

    proto_register_plugin(&plugin);
}
